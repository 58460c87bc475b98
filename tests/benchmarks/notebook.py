"""The notebook that an engineer would write for the demo's inbox. Needs peers.txt.

It reads the workbooks, counts by field and year, and fits three laws to each group.
"""

import sys
from pathlib import Path

import pandas as pd
from lifelines import ExponentialFitter, LogNormalFitter, WeibullFitter

END = pd.Timestamp("2026-01-01")


def read(path):
    return pd.read_excel(path, header=2, engine="openpyxl")


def dates(column):
    return pd.to_datetime(column, errors="coerce", dayfirst=True)


def main(inbox):
    runs = read(inbox / "Реестр УЭЦН.xlsx")
    names = ["act", "field", "well", "failed", "restored", "text", "cost"]
    acts = pd.concat(read(path).set_axis(names, axis=1) for path in sorted(inbox.glob("акты/*")))
    acts["failed"] = dates(acts["failed"])
    acts["hours"] = (dates(acts["restored"]) - acts["failed"]).dt.total_seconds() / 3600
    print(acts.groupby(["field", acts["failed"].dt.year])["hours"].agg(["size", "sum"]))

    stopped = dates(runs["Дата остановки"])
    runs["days"] = (stopped.fillna(END) - dates(runs["Дата запуска"])).dt.total_seconds() / 86400
    runs["failed"] = stopped.notna() & ~runs["Причина остановки"].isin(
        ["ГТМ", "ППР", "Оптимизация"]
    )
    runs["power"] = runs["Тип ПЭД"].str.extract(r"(\d+)-")
    for column in ("power", "Тип УЭЦН"):
        for key, group in runs[runs["days"] > 0].groupby(column):
            for fitter in (ExponentialFitter, WeibullFitter, LogNormalFitter):
                print(key, fitter.__name__, fitter().fit(group["days"], group["failed"]).AIC_)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
