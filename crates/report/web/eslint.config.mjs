import css from "@eslint/css";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";

export default defineConfig([
  {
    files: ["**/*.{js,mjs}"],
    extends: [js.configs.recommended],
    // The page's scripts share one scope, in which `tsc` finds undefined names.
    rules: { "no-undef": "off", eqeqeq: "error", "prefer-const": "error" },
  },
  {
    files: ["page/*.js"],
    languageOptions: { sourceType: "script" },
    rules: {
      "no-unused-vars": ["error", { vars: "local" }],
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Users' text must stay text.",
        })),
      ],
    },
  },
  {
    files: ["page/*.css"],
    language: "css/css",
    extends: [css.configs.recommended],
    // The colours are in picture.css, which every page includes.
    rules: { "css/no-invalid-properties": ["error", { allowUnknownVariables: true }] },
  },
]);
