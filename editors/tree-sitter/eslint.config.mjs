// ESLint comes with the VS Code extension, so its rules are looked for there.
import { createRequire } from "node:module";

const js = createRequire(new URL("../vscode/", import.meta.url))("@eslint/js");
const dsl = ["alias", "choice", "field", "grammar", "optional", "prec", "repeat", "repeat1", "seq", "token"];

export default [
  js.configs.recommended,
  { languageOptions: { sourceType: "commonjs", globals: Object.fromEntries(dsl.map((name) => [name, "readonly"])) } },
];
