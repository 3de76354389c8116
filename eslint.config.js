import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv/", "dist/", "target/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["www/**"], languageOptions: { globals: { ...globals.browser, ...globals.serviceworker } } },
  { files: ["bindings/js/*.js"], languageOptions: { globals: globals["shared-node-browser"] } },
  { files: ["*.js"], languageOptions: { globals: globals.node } },
  // These run in Node and hand functions to the page.
  {
    files: ["tests/**", "benches/**", "bindings/js/tests/**", "scripts/**"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
];
