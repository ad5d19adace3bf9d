"""Made-up files of the kinds that mislead a reader, each with its right result.

An object comes to its failures in a million hours, and field data to their failures and the hours
run for each. `cells` are what some columns must hold in the end.
"""

from dataclasses import dataclass, field
from pathlib import Path

from tests.tables.files import delimited, rows_of

CASES = Path(__file__).with_name("cases")


@dataclass(frozen=True)
class Case:
    command: str
    text: str | None
    right: float | tuple[int, float]
    asks: bool = True
    options: dict = field(default_factory=dict)
    cells: dict = field(default_factory=dict)


def data_of(name):
    text = KINDS[name].text
    return delimited(rows_of(text)) if text else next(CASES.glob(f"{name}.*")).read_bytes()


def per_year(*lives):
    return sum(1e6 / 8760 / life for life in lives)


_REMOVALS = {
    "columns": {"Removal reason": "failed"},
    "events": {"eroded": "failure", "split": "failure", "*": "running"},
}
KINDS = {
    "exposure_summary": Case("fit", None, (57, 3227), False),
    "mtbf_in_years": Case("check", None, per_year(3, 4.5, 2.2, 7)),
    "mode_subtotals": Case("check", None, 125),
    "unlabelled_total": Case("check", None, 0.03, False, {"defaults": {"mean_life": "never"}}),
    "asset_falls_silent": Case("fit", None, (10, 852)),
    "wrong_asset_column": Case("fit", None, (6, 3976), False),
    "wrong_date_column": Case("fit", None, (8, 6847), False),
    "stock_ignored": Case(
        "check", None, 340, cells={"stock": "0 1 3", "lead_time [days]": "45 30 14"}
    ),
    "kind_column_missed": Case(
        "fit", None, (4, 2514), False, {"events": {"PM01": "failure", "PM02": "other"}}
    ),
    "one_bad_row": Case("fit", None, (5, 2282)),
    "day_clock_durations": Case("fit", None, (4, 1989.4), False, cells={"repair": 17.2}),
    "sil_beta": Case("check", None, 5.2, cells={"common_cause": "0.05 0.1", "required": "2 1"}),
    "rcm_pf_per_mode": Case("check", None, 142.7, False, cells={"warning_time [weeks]": "3 1"}),
    "empty_id_column": Case("check", None, 1e6 / 9000 + 50 + 1e6 / 30000, False),
    "workbook": Case("check", None, 511.11, False),
    "blank_means_running": Case("fit", None, (3, 2867), False, _REMOVALS),
    "summary in German": Case("fit", """
        Anlage|Betriebsstunden|Ausfälle|Stillstand (h)
        Mühle 1|41000|6|30
        Mühle 2|38000|0|0
        Sichter|52000|4|10
    """, (10, 13100), False, cells={"repair": 4}),
    "summary in Polish": Case("fit", """
        Maszyna|Godziny pracy|Liczba awarii
        Prasa|12000|14
        Walcarka|9000|3
        Piec|15000|19
        Razem|36000|36
    """, (36, 1000)),
    "summary in order of time": Case("fit", """
        Pump type|Operating hours|No. of failures
        Screw|20000|2
        Vane|50000|11
        Piston|80000|2
    """, (15, 10000)),
    "summary with units": Case("fit", """
        Model|Qty|Years in service|Failures
        GX|10|5|4
        GT|4|2.5|2
    """, (6, 87600)),
    "lives in months": Case("check", """
        Обозначение|Наработка на отказ|Время ремонта, ч
        Н-1|18|4
        Н-2|36|6
    """, per_year(1.5, 3)),
    "rates in FIT": Case("check", "Ref|Part No|Lambda\nU1|A7|12\nU2|B3|250\nC1|K9|0.4", 0.2624),
    "unit in German": Case("check", "Tag|MTBF (Jahre)|MTTR\nP1|4|8\nP2|10|6", per_year(4, 10)),
    "hours under years": Case("check", "Tag|MTBF (years)\nP1|4000000\nP2|2000000", 0.75),
    "repairs in minutes": Case(
        "check", "Tag|MTBF (h)|MTTR\nA|800|600\nB|1000|900", 2250,
        cells={"replace_time [min]": "600 900"},
    ),
    "rival lives": Case("check", """
        Tag|MTBF predicted (h)|MTBF observed 2024 (h)
        A|50000|20000
        B|80000|10000
    """, 150),
    "rival in French": Case("check", "Tag|MTBF|Retour terrain\nA|50000|20000\nB|40000|25000", 90),
    "rival rate": Case("check", "Tag|MTBF|Field failure rate (FPMH)\nA|50000|7\nB|40000|9", 16),
    "life in Spanish": Case(
        "check", "Tag|Vida útil|Reparación\nA|20000|3.5\nB|50000|12", 70,
        cells={"replace_time [h]": "3.5 12"},
    ),
    "stock in German": Case("check", """
        Tag|Qty|MTBF|MTTR|Bestand|Lieferzeit
        A|1|20000|4|2|21
        B|2|50000|6|0|60
    """, 90, cells={"stock": "2 0", "lead_time [days]": "21 60"}),
    "subtotals in Dutch": Case("check", """
        Part|FPMH
        Pomp|12
        Motor|7
        Aandrijving|19
        Klep|3
        Leiding|1.5
        Sensor|8
        Regeling|12.5
    """, 31.5),
    "subtotals above merged modes": Case("check", """
        Item|Failure mode|FPMH
        Valve|Tous modes|9
        |Fuite|5
        |Blocage|4
        Pump|Tous modes|30
        |Arrêt|18
        |Bruit|12
    """, 39),
    "sums between blocks": Case("check", """
        Name|FIT
        Relay|40
        Fuse|15
        |55
        Diode|3
        Lamp|100
        |103
    """, 0.158, False),
    "subtotals of two items": Case("check", """
        Item|Failure mode|FPMH
        Fan|Grave|45
        Fan|Seizure|15
        Fan|No start|30
        Fan|Lieve|55
        Fan|Oil weep|55
        Fan|Unknown|2
        Fan|Tutti|102
        Pump|Grave|10.01
        Pump|Leak|3.33
        Pump|Stop|6.67
        Pump|Lieve|7
        Pump|Noise|3
        Pump|Other|4
        Pump|Tutti|17.01
    """, 119),
    "subtotals in a column of their own": Case("check", """
        Item|Severity|Failure mode|FPMH
        Fan|Critical||45
        ||Seizure|15
        ||No start|30
        |Degraded||80
        ||Oil weep|55
        ||Shaking|25
    """, 125),
    "years under our header": Case("check", "id|mean_life\na|3\nb|4\nc|8", per_year(3, 4, 8)),
    "some ids blank": Case(
        "check", "ID|Name|Parent|MTBF\n|Oven||\n7|Burner|Oven|5000\n|Fan|Oven|2000", 700, False
    ),
    "a total beside a chance sum": Case("check", "Part|FPMH\nA|9\nB|7\nC|2\nInsieme|18", 18),
    "total in Italian": Case("check", "Part|FPMH\nA|2\nB|7\nC|11\nD|4\nComplessivo|24", 24),
    "beta in per cent": Case(
        "check", "Tag|Voting|FIT|β (%)\nPT|1oo2|500|10\nLT|2oo3|300|5", 1.9,
        cells={"common_cause [%]": "10 5"},
    ),
    "bare beta in per cent": Case(
        "check", "Tag|Qty|FIT|Beta\nPT|2|500|10\nLT|3|300|5", 1.9,
        cells={"common_cause [%]": "10 5"},
    ),
    "test interval for each mode": Case("check", """
        Item|Failure mode|FPMH|Test interval (months)
        ESV|Fails to close|2|6
        ESV|Leaks|3|12
    """, 5, False, cells={"test_every [months]": "12"}),
    "empty part numbers": Case(
        "check", "Part Number|Description|MTBF\n|Fan|10000\n|Belt|5000", 300, False
    ),
    "log in French": Case("fit", """
        Jour|Atelier|Engin|Nature
        2024-01-01|Nord|Presse|Panne
        2024-01-11|Nord|Tour|Panne
        2024-01-16|Nord|Presse|Graissage
        2024-01-21|Nord|Presse|Panne
        2024-02-10|Nord|Tour|Panne
        2024-02-20|Nord|Presse|Panne
    """, (3, 720), options={"events": {"Panne": "failure", "*": "other"}}),
    "machines within a location": Case("fit", """
        Date|Location|Maskin
        2024-01-01|Hall A|Svarv
        2024-01-11|Hall A|Fräs
        2024-01-21|Hall A|Svarv
        2024-02-10|Hall A|Fräs
        2024-02-20|Hall A|Svarv
    """, (3, 720)),
    "date of the export": Case("fit", """
        Equipment|Stand|Eintritt
        K1|2025-01-31|2024-01-01
        K1|2025-01-31|2024-01-21
        K1|2025-01-31|2024-02-20
    """, (2, 600)),
    "two unknown dates": Case("fit", """
        Serial|Puesta|Avería
        S1|2020-01-01|2020-01-31
        S2|2020-03-01|2020-04-30
        S3|2020-06-01|2020-08-30
    """, (3, 1440)),
    "a sold truck": Case("fit", """
        Vehicle|Date
        T1|2020-01-01
        T2|2020-01-01
        T1|2020-01-21
        T1|2020-02-10
        T2|2020-02-10
        T2|2020-04-10
        T2|2020-05-30
        T2|2020-07-19
        T2|2020-09-07
        T2|2020-10-27
        T2|2020-12-16
        T2|2021-02-04
        T2|2021-03-26
        T2|2021-05-15
    """, (12, 1080)),
    "order numbers as assets": Case("fit", """
        Tag|Date|Linje
        100231|2024-01-01|Ugn
        100232|2024-01-11|Ugn
        100233|2024-01-31|Ugn
        100234|2024-03-01|Ugn
    """, (3, 480)),
    "durations in words": Case("fit", """
        Asset|Date|Downtime
        A|2024-01-01 00:00|02 hours 30 minutes
        A|2024-01-11 00:00|1d 4h
        A|2024-01-21 00:00|PT1H30M
    """, (2, 224.75), False, cells={"repair": 32 / 3}),
    "a faulty downtime": Case("fit", """
        Asset|Date|Downtime (h)
        A|2024-01-01|24
        A|2024-01-11|tbd
        A|2024-01-21|24
    """, (2, 228)),
    "systems of turbines": Case("fit", """
        Date|System|Turbine
        2024-01-01|Pitch|WT01
        2024-01-01|Yaw|WT02
        2024-01-11|Pitch|WT02
        2024-01-31|Yaw|WT01
        2024-02-10|Pitch|WT01
    """, (3, 640)),
    "kinds as numbers": Case("fit", """
        Date|Asset|Art
        2024-01-01|D1|10
        2024-01-11|D1|20
        2024-01-21|D1|10
    """, (1, 480), False, {"events": {"10": "failure", "20": "other"}}),
    "summary of unknown times": Case("fit", "Einsatz|Failures\n9000|12\n4000|1", (13, 1000)),
    "summary by year": Case("fit", """
        Year|Operating hours|Number of failures
        2019|8100|3
        2020|7900|5
        2021|8000|2
    """, (10, 2400)),
    "a day that is none": Case("fit", """
        Asset|Date
        A|2024-01-01
        A|2024-02-30
        A|2024-01-21
        A|2024-02-20
    """, (2, 600)),
    "a count beside a status": Case("fit", """
        Hours|Status|Failures or survivors
        1000|F|2
        3000|S|5
        2000|F|3
    """, (5, 4600)),
    "days in a title": Case("check", "Times in days\nTag|MTBF\nA|1460\nB|3650", per_year(4, 10)),
    "a year in a title": Case("check", "5 year plan\nTag|MTBF\nA|2000\nB|4000", 750, False),
    "rates per year in a title": Case(
        "check", "Rates are per year\nTag|Failure rate\nA|0.0004\nB|0.0002", 600 / 8760
    ),
    "days beside days": Case("check", "Tag|MTBF|MTTR (days)\nA|1460|1\nB|3650|2", per_year(4, 10)),
    "days beside a frequency": Case(
        "check", "Tag|MTBF|MTTR|Score\nA|1460|3|0.25\nB|3650|5|0.1", per_year(4, 10)
    ),
    "minutes in a remark": Case(
        "check", "Tag|MTBF (h)|MTTR|Remarks\nA|2000|45|MTTR in minutes\nB|4000|30|", 750,
        cells={"replace_time [min]": "45 30"},
    ),
    "a total of line rates": Case(
        "check", "Part|Qty|FPMH\nR|20|8\nC|10|40\nU|1|29\nTotal|31|77", 77
    ),
    "line rates beside factors": Case(
        "check", "Part|Qty|Base FIT|Pi E|Line FIT\nR|20|0.1|4|8\nC|10|0.5|8|40", 0.048
    ),
    "a total of weighted rates": Case(
        "check", "Part|Qty|FPMH\nR|20|8\nC|10|40\nU|1|29\nTotal|31|589", 589, False
    ),
    "modes in Italian": Case("check", """
        Componente|Modo di guasto|FPMH|Ripartizione
        Pompa|Perdita|30|0.6
        Pompa|Grippaggio|30|0.4
        Valvola|Bloccata|12|0.75
        Valvola|Trafilamento|12|0.25
    """, 42),
    "modes as deviations": Case(
        "check", "Component|Deviation|FPMH|Share\nPump|Leak|30|0.6\nPump|Seizure|30|0.4", 30
    ),
    "a rival with an apostrophe": Case(
        "check", "Tag|MTBF (h)|Retour d'expérience (h)\nA|50000|20000\nB|40000|25000", 90
    ),
    "a price is no rival": Case(
        "check", "Tag|PURCHASEPRICE|MTBF (h)\nA|5400|20000\nB|8000|10000", 150, False
    ),
    "a planner's number is no lead time": Case(
        "check", "Tag|Qty|MTBF (h)|MTTR (h)|MRP\nA|1|8000|1|101\nB|1|8000|1|101\nC|2|8000|1|102",
        500, False,
    ),
    "one long lead time for all": Case(
        "check", "Tag|MTBF (h)|MTTR (h)|Délai\nA|8000|1|120\nB|8000|1|120\nC|4000|1|120", 500,
        cells={"lead_time [days]": "120 120 120"},
    ),
    "round rates are no subtotals": Case(
        "check", "Part|FPMH\nA|10\nB|5\nC|5\nD|30\nE|20\nF|10", 80, False
    ),
    "a total of two rows": Case("check", "Name|FPMH|MTTR\nRelay|18|1\nFuse|12|1\nRazem|30|", 30),
    "rates in German": Case("check", "Tag|Ausfallrate (1/10^6 h)\nA|12.5\nB|7.5", 20),
    "the fourth rate": Case("check", """
        Tag|λSD (FIT)|λSU (FIT)|λDD (FIT)|λDU (FIT)
        PT|10|84|258|32
        XV|20|400|30|800
    """, 0.832),
    "summary by month": Case("fit", """
        Month|Run hours|Stops|Downtime (h)
        Jan 2024|700|3|9
        Feb 2024|650|2|4
        Mar 2024|690|4|14
    """, (9, 2040 / 9), cells={"repair": 3}),
    "summary with starts": Case("fit", """
        Pump|Running hours|Trips YTD|Starts
        P1|18000|1|410
        P2|22000|0|380
        P3|20000|2|220
    """, (3, 20000)),
    "summary of a total time": Case(
        "fit", "Type|Units|Total operating hours|Failures\nBall|40|7000|3\nGate|20|3000|2",
        (5, 2000), False,
    ),
    "follow-up orders": Case("fit", """
        Asset|Date
        A|2021-01-01
        A|2021-01-02
        A|2021-12-17
        A|2021-12-18
        A|2022-12-02
        A|2022-12-03
        A|2023-11-17
    """, (3, 8400)),
    "durations beside bare dates": Case("fit", """
        Equipment|Malfunct. start|Malfunct. end|Breakdown dur.|Created on
        E1|2024-01-01|2024-01-01|3.5|2024-01-01
        E1|2024-01-21|2024-01-21|4.5|2024-01-23
        E1|2024-02-10|2024-02-10|7|2024-02-12
    """, (2, 476), cells={"repair": 5}),
    "one asset in two spellings": Case(
        "fit", "Asset|Date\nP-102|2024-01-01\nP102|2024-01-11\nP-102|2024-01-21", (2, 240), False
    ),
    "pieces in a row of units": Case(
        "check", "Tag|Quantity|MTBF|MTTR\n|no.|hours|hours\nP|2|4000|8\nB|3|6000|12", 1000, False
    ),
    "a unit in a footer": Case(
        "check", "Tag|Qty|MTBF|MTTR\nA|1|1250|36\nB|2|2500|8\nNote: MTBF in days|||", 1600 / 24
    ),
    "a lead time in words": Case("check", """
        Tag|MTBF (h)|MTTR (h)|Min|Delivery
        Seal|10000|8|1|6 weeks
        Bearing|50000|6|2|5 days
    """, 120, cells={"lead_time": "6 weeks 5 days"}),
    "the rate of a line beside that of a copy": Case(
        "check", "Ref|Qty|FIT each|FIT line\nU1|1|12|12\nU2|2|4|8\nC1|10|0.7|7", 0.027, False
    ),
    "assets under a type": Case("fit", """
        Equipment|Fleet no|Date
        Forklift|FL-A|2024-01-01
        Forklift|FL-B|2024-01-06
        Forklift|FL-A|2024-01-11
        Forklift|FL-B|2024-01-16
        Forklift|FL-A|2024-01-21
        Forklift|FL-B|2024-01-21
    """, (4, 210)),
    "a unit of repairs in a title": Case("fit", """
        Downtime in minutes||
        Asset|Date|Downtime
        A|2024-01-01|60
        A|2024-01-11|60
        A|2024-01-21|60
    """, (2, 239), cells={"repair": 1}),
    "a date of start-up": Case("fit", """
        Asset|Start-up date|Tripped on
        A|2024-01-01|2024-01-11
        A|2024-01-01|2024-01-21
    """, (2, 240), False),
    "a total in whole numbers": Case("check", """
        Part|Qty|FPMH
        C1|24|0.31
        R1|40|0.12
        U1|1|11.4
        U2|2|5.25
        X1|1|6.1
        PCBA-77|1|40
    """, 40.24),
    "a subtotal of one mode": Case("check", """
        Equipment|Failure mode|FPMH
        Turbine|Critical|300
        Turbine|Fail to start|120
        Turbine|Spurious stop|180
        Turbine|Incipient|90
        Turbine|Reading|60
        Turbine|Leak|30
        Generator|Critical|50
        Generator|Breakdown|20
        Generator|Low output|30
        Generator|Incipient|25
        Generator|Vibration|25
    """, 465),
    "a summary beside units in service": Case("fit", """
        Type|Units in service|Observation period (years)|Faults recorded
        SF6|120|5|6
        Oil|40|5|9
        Vacuum|200|3|3
    """, (18, 1400 * 8760 / 18)),
    "a summary per unit": Case("fit", """
        Model|Fleet size|Avg operating hours per unit|Failures
        HT-1|12|5000|14
        HT-2|8|4000|5
        HT-3|3|6000|6
    """, (25, 4400)),
    "a repair that ends a year late": Case("fit", """
        Asset|Failure start|Failure end
        A|2022-01-01 08:00|2022-01-01 12:00
        A|2022-01-06 08:00|2023-01-06 12:00
        A|2022-01-11 08:00|2022-01-11 12:00
        A|2022-01-21 08:00|2022-01-21 12:00
    """, (2, 236), cells={"repair": 4}),
    "ages in years": Case("fit", "Age|Status\n2|F\n5|S\n3|F", (2, 43800)),
}  # fmt: skip
