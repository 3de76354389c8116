/** What goes with a link. */
export interface Options {
  /** A preset of the link's study, whose keys the link overrides: its name, a part of that, or its number from 1. */
  preset?: string | number;
  /** The content of each file by its name, for the link's `trace(…)` terms or its default source. */
  files?: Record<string, Uint8Array | ArrayBuffer | Blob | string>;
}

/** What `stairwave run --format json` prints. A value that does not exist or is infinite is `null`. */
export interface Report {
  /** The link that gives this report, with its main defaults written out. */
  link: string;
  /** The main result, as a sentence. */
  finding: string;
  scalars: Record<string, number | null>;
  /** One entry for each point of the sweep, which is the first column. */
  columns: Record<string, (number | null)[]>;
  /** The unit of each scalar and column, such as "s", "B" or "bit/s", and "" for a plain number. */
  units: Record<string, string>;
  notes: string[];
  /** Those of the notes that limit the trust in the result. */
  warnings: string[];
  /** Text for results that do not follow the sweep. */
  tables?: { title: string; header: string[]; rows: string[][] }[];
  /** Settings for other programs. */
  commands?: { title: string; text: string }[];
}

/** One question that Stairwave answers. */
export interface Study {
  /** What a link to it starts with. */
  name: string;
  title: string;
  question: string;
  keys: { name: string; about: string }[];
  presets: { name: string; about: string; link: string }[];
}

/** Input that cannot be used. */
export class StairwaveError extends Error {
  constructor(field: string, cause: string, index?: number);
  /** The key or the option at fault. */
  field: string;
  /** What is wrong with it, and what would work. */
  cause: string;
  /** Which value of a repeated key is at fault, counted from 0. */
  index: number;
}

/**
 * Computes a bare link such as "stairwave?alpha=2.8", or the page's whole address. The work is done on the calling
 * thread. Bad input rejects with a {@link StairwaveError}.
 */
export function run(link: string, options?: Options): Promise<Report>;

/** As {@link run}, but gives the SVG of the chart that the link's key `chart` names, or else of the first. */
export function svg(link: string, options?: Options): Promise<string>;

/** Every study, with its keys and presets. */
export function studies(): Promise<Study[]>;
