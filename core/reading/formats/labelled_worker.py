"""A script that reads a statistics program's file from standard input and writes its contents to standard output.

The libraries for these formats can crash on a damaged file, which would end a server for all its visitors. So they run
in a process of their own. `programs` describes the request and the result.
"""

import json
import pickle
import runpy
import sys
from pathlib import Path

if __name__ == "__main__":
    request = json.loads(sys.argv[1])
    try:
        script = runpy.run_path(str(Path(__file__).with_name("programs") / f"{request['script']}.py"))
        result = script["load"](sys.stdin.buffer.read(), request)
    except Exception as error:  # A damaged file can fail in any way inside a library.
        result = {"error": str(error)[:100] or "it seems damaged"}
    pickle.dump(result, sys.stdout.buffer)
