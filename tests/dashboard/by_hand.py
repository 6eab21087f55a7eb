"""A study's figures from its file and its downloaded codebook, with pandas alone."""

import io

import numpy as np
import pandas as pd


def read_table(content):
    return pd.read_csv(io.BytesIO(content), dtype=str, keep_default_na=False, encoding="utf-8-sig")


def scales_of(codebook):
    items = codebook[codebook["role"] == "item"]
    return {name or "All items": set(rows["column"]) for name, rows in items.groupby("scale")}


def item_scores(file, codebook):
    scores = {}
    for row in codebook[codebook["role"] == "item"].drop_duplicates("column").itertuples():
        cells = file[row.column].mask(file[row.column].isin(["", "NA", *row.missing.split("; ")]))
        values = cells.isin(row.key.split("|")).astype(float).mask(cells.isna()) if row.key else cells.astype(float)
        scores[row.column] = float(row.low) + float(row.high) - values if row.direction == "reversed" else values
    return pd.DataFrame(scores)


def alpha(scores):
    covariance = scores.loc[:, scores.nunique() > 1].cov().to_numpy()
    k = len(covariance)
    return k / (k - 1) * (1 - np.trace(covariance) / covariance.sum())


def sums(scores):
    return scores.sum(axis=1, skipna=False)
