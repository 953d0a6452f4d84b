"""Everything that the server does. A feature is a module with `register(server)`."""

from importlib import import_module

from xqtype.lsp.server import Server

FEATURES = (
    "sync",
    "settings",
    "watching",
    "indexing",
    "diagnostics",
    "hover",
    "completion",
    "signature_help",
    "navigation",
    "rename",
    "symbols",
    "structure",
    "semantic_tokens",
    "inlay_hints",
    "commands",
    "code_actions",
    "lenses",
)


def create_server() -> Server:
    server = Server()
    for name in FEATURES:
        import_module(f"xqtype.lsp.{name}").register(server)
    return server
