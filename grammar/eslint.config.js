import js from "@eslint/js";

export default [
  js.configs.recommended,
  // The generator supplies the grammar's functions as globals, and tsc checks them.
  { files: ["grammar.js"], rules: { "no-undef": "off" } },
];
