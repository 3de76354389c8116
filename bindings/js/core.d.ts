// What index.js uses of the code that wasm-bindgen writes for src/lib.rs, so that tsc needs no build.
export default function init(options: { module_or_path: URL | Uint8Array }): Promise<unknown>;
export function __wbg_reset_state(): void;
export function catalogue(): string;

export class Request {
  give(name: string, bytes: Uint8Array): void;
  json(link: string, preset?: string): string;
  svg(link: string, preset?: string): string;
}
