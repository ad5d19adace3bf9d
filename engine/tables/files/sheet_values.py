"""Gets the values of a workbook's sheets, in a process of its own with a limit on its memory.

calamine sets aside the whole rectangle that the cells span, copies a shared text for each cell that
shows it, and aborts when memory runs out. This file is that process's script too, so it imports
nothing of ours.
"""

import io
import os
import pickle
import subprocess
import sys
import threading
import time
from typing import Any

import psutil
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

# A sheet's rows, the corners of its merged ranges, and whether it is hidden.
Values = tuple[list[list[Any]], list[Any], bool]

# Python's own status after an exception. An abort has another on every system.
_DAMAGED, _TOO_LARGE = 1, 2


def sheet_values(data: bytes, names: list[str], most_bytes: int) -> dict[str, Values]:
    """Of all the sheets, if there are no `names`.

    Raises MemoryError past `most_bytes`, and ValueError if the workbook is damaged.
    """
    done = subprocess.run(
        [sys.executable, "-P", "-S", __file__],
        input=pickle.dumps((data, names, most_bytes)),
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        capture_output=True,
        check=False,
    )
    if done.returncode:
        fault = ValueError if done.returncode == _DAMAGED else MemoryError
        raise fault(done.stderr.decode(errors="replace")[-2000:])
    return pickle.loads(done.stdout)


def _answer(data: bytes, names: list[str], most_bytes: int) -> None:
    threading.Thread(target=_end_past, args=(most_bytes,), daemon=True).start()
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    values = {}
    for about in book.sheets_metadata:
        if about.name in names or (not names and about.typ == SheetTypeEnum.WorkSheet):
            sheet = book.get_sheet_by_name(about.name)
            rows, merged = sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges or []
            values[about.name] = rows, merged, about.visible != SheetVisibleEnum.Visible
    pickle.dump(values, sys.stdout.buffer)
    sys.stdout.flush()


def _end_past(most_bytes: int) -> None:
    while psutil.Process().memory_info().rss < most_bytes:
        time.sleep(0.01)
    os._exit(_TOO_LARGE)


if __name__ == "__main__":
    try:
        _answer(*pickle.load(sys.stdin.buffer))
    except Exception as fault:
        # calamine has a limit of its own, far above ours, and no exception of its own for it.
        if isinstance(fault, MemoryError) or "limit exceeded" in str(fault):
            os._exit(_TOO_LARGE)
        raise
    # Freeing the values one by one would only take time.
    os._exit(0)
