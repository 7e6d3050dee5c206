// The checks on the project's JavaScript: ESLint's recommended rules, for code that runs under Node.

'use strict';

const js = require('@eslint/js');
const globals = require('globals');

module.exports = [
    { ignores: ['target/', '**/node_modules/', 'editors/vscode/out/'] },
    js.configs.recommended,
    { languageOptions: { globals: globals.node } },
    { files: ['**/*.js', '**/*.cjs'], languageOptions: { sourceType: 'commonjs' } },
];
