"""Runs a WASI command under wasmtime, as its own command line would.

wasmtime_runner.py "[FOLDER::NAME | VARIABLE=VALUE]..." MODULE [ARGUMENT...]
"""

import sys

import wasmtime


def main(setting_list: str, module: str, *arguments: str) -> int:
    settings = setting_list.split()
    config = wasmtime.WasiConfig()
    config.argv = [module, *arguments]
    config.env = [setting.split("=", 1) for setting in settings if "::" not in setting]
    config.inherit_stdin()
    config.inherit_stdout()
    config.inherit_stderr()
    for setting in settings:
        if "::" in setting:
            folder, name = setting.split("::")
            config.preopen_dir(folder, name)
    engine = wasmtime.Engine()
    store, linker = wasmtime.Store(engine), wasmtime.Linker(engine)
    store.set_wasi(config)
    linker.define_wasi()
    start = linker.instantiate(store, wasmtime.Module.from_file(engine, module)).exports(store)
    entry = start["_start"]
    assert isinstance(entry, wasmtime.Func)
    try:
        entry(store)
    except wasmtime.ExitTrap as ending:
        return ending.code
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
