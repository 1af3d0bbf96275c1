import js from "@eslint/js";
import globals from "globals";

import tsconfig from "./tsconfig.json" with { type: "json" };

export default [
  // The scripts in assets/ are checked, but for the fixed list of older scripts that tsconfig.json excludes.
  { ignores: ["*", "!assets/", "!eslint.config.mjs", ...tsconfig.exclude] },
  js.configs.recommended,
  {
    languageOptions: {
      globals: { ...globals.browser, homog: "readonly", Plotly: "readonly" },
    },
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-implicit-globals": ["error", { lexicalBindings: true }],
      "no-implied-eval": "error",
      "no-nested-ternary": "error",
      "no-new-func": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  // Dash loads each .js file as a classic script, so they all share one global scope.
  { files: ["**/*.js"], languageOptions: { sourceType: "script" } },
];
