// Connects VS Code to `bcpl lsp`, which does all the work.

'use strict';

const vscode = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

/** @type {LanguageClient | undefined} */
let client;

/**
 * Starts the server, stopping any that is running.
 * @param {vscode.FileSystemWatcher} watcher
 */
async function start(watcher) {
    await deactivate();
    const command = vscode.workspace.getConfiguration('bcpl').get('path', 'bcpl');
    client = new LanguageClient('bcpl', 'BCPL', { command, args: ['lsp'] }, {
        documentSelector: ['file', 'untitled'].flatMap((scheme) => [
            { scheme, language: 'bcpl' },
            { scheme, language: 'algol68' },
            { scheme, pattern: '**/bcpl.toml' },
        ]),
        synchronize: { fileEvents: watcher },
    });
    await client.start().catch(() => {
        vscode.window.showErrorMessage(`Cannot run \`${command} lsp\`. Set bcpl.path to the compiler.`);
    });
}

/** @param {vscode.ExtensionContext} context */
async function activate(context) {
    const watcher = vscode.workspace.createFileSystemWatcher('**/*.{b,bcpl,bpl,h,a68,toml}');
    context.subscriptions.push(
        watcher,
        vscode.commands.registerCommand('bcpl.restart', () => start(watcher)),
        vscode.workspace.onDidChangeConfiguration(
            (change) => change.affectsConfiguration('bcpl.path') && start(watcher),
        ),
    );
    await start(watcher);
}

async function deactivate() {
    if (client?.isRunning()) {
        await client.stop();
    }
}

module.exports = { activate, deactivate };
