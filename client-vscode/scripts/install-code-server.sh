#!/bin/sh
# Installs code-server, which is VS Code served to a browser, into the folder given.
# Its own install script downloads binaries, so the native modules that it needs are built here.
set -eu
folder=$1
version=$2
ripgrep=$(command -v rg) || { echo "code-server needs ripgrep on PATH" >&2; exit 1; }

mkdir -p "$folder"
cd "$folder"
echo '{ "private": true }' >package.json

# Node's headers lie beside Node itself.
npm_config_nodedir=$(node --print 'path.resolve(process.execPath, "../..")')
export npm_config_nodedir npm_config_build_from_source=true
export npm_config_audit=false npm_config_fund=false npm_config_loglevel=error

npm install --ignore-scripts "code-server@$version"
npm rebuild argon2
cd node_modules/code-server/lib/vscode
npm install --ignore-scripts --omit=dev
npm rebuild @vscode/spdlog native-watchdog
ln -sfn node_modules node_modules.asar

# VS Code lists files with ripgrep, which it would also download.
mkdir -p node_modules/@vscode/ripgrep/bin
ln -sf "$ripgrep" node_modules/@vscode/ripgrep/bin/rg
