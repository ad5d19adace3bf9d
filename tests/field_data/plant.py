"""A small asset register and its log, with lives that are easy to add up."""

import datetime

REGISTER = b"""Functional Location,Description,Superior Functional Location,Part Number
W1,Works,,
W1-P1,Pump one,W1,PX-40
W1-P2,Pump two,W1,PX-40
W1-F1,Fan,W1,FN-9
"""
OBJECT = b"""id,parent,Part number,mean_life [years],shape,replace_time [min]
W1,,,,,
W1-P1,W1,PX-40,1,2,60
W1-P2,W1,PX-40,1,2,60
W1-P3,W1,PX-40,1,2,60
W1-F1,W1,FN-9,1,,60
W1-V1,W1,VL-2,1,,60
W1-T1,W1,TK-1,1,,60
"""
END = 9000
# The hours that each asset ran before each failure, and the hours of each repair.
HISTORIES = {
    "W1-P1": [(100, 2), (1500, 4), (2100, 6), (1800, 4), (2400, 4)],
    "W1-P2": [(700, 4), (2600, 2), (1200, 6), (2000, 4)],
    "W1-F1": [(50, 1), (900, 1), (3100, 1), (400, 1), (2300, 1)],
}
AGES = {asset: END - sum(map(sum, history)) for asset, history in HISTORIES.items()}


def log(histories=HISTORIES, written="%Y-%m-%d %H:%M"):
    start, rows = datetime.datetime(2023, 1, 1), ["Functional Location,Order type,Start,Finish"]

    def order(asset, kind, *hours):
        moments = (start + datetime.timedelta(hours=each) for each in hours)
        rows.append(",".join([asset, kind, *(moment.strftime(written) for moment in moments)]))

    for asset, history in histories.items():
        now = 0
        for life, repair in history:
            order(asset, "Breakdown", now + life, now := now + life + repair)
    order(next(iter(histories)), "Inspection", END - 1, END)
    return "\n".join(rows).encode()
