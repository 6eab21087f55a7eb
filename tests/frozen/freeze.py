"""Record what a release gives, for test_frozen.py. In a checkout of that release: python PATH/freeze.py OUTPUT.json"""

import contextlib
import io
import json
import shlex
import sys
from urllib.parse import parse_qsl

REPORTS = [
    "data/lsat7.csv --drop Q5 --above 0.4 --loss-under 0.05 --half Q1,Q2 --length 20",
    "data/mathexam.csv --drop quad,payflow --cut 7 --short-forms alpha --only alpha,omega,irt",
    "data/simulated_exam.csv --irt-model 2pl --only alpha,irt",
    "data/bfi.csv --items N1,N2,N3,N4,N5 --group gender --weights 1,1,2,1,1 --correlate N1,N2 --only alpha,omega",
    "data/bfi.csv --subscale N=N1,N2,N3 --subscale O=O1,O3,O4 --only alpha,omega,omega_h",
    "data/bfi.csv --reverse A1,C4,C5,E1,E2,O2,O5 --only alpha --missing listwise",
    "data/raykov2004_cov.csv --matrix 400 --level 0.9",
    "tests/dashboard/saved/format-1.reliascope",
    "tests/dashboard/saved/format-2.reliascope",
]
LINKS = [
    "example=mathexam&drop=quad,payflow&cut=0.5:share&planned=1&level=0.9&cards=alpha,omega",
    "example=bfi&reverse=A1,C4,C5,E1,E2,O2,O5&cards=alpha",
    "example=bfi&items=A1,A2,A3,A4,A5&drop=A4&baseline=A1,A2,A3,A4&reverse=A1&weights=A2:0.3&correlate=A1:A2"
    "&half=A1,A3&group=gender&holdout=0.25,4&missing=listwise&seed=5&equal_halves=1&cards=alpha,omega,l4",
    "example=bfi&items=N1,N2,N3,O1,O3,O4&drop=N3&subscales=N:N1:N2:N3,Open%2520mind:O1:O3:O4&cards=alpha",
    "example=bfi&items=C1,C2,E3,E4&parcels=C1:E3,C2:E4&equal_loadings=1&cards=alpha,omega",
    "example=simulated_exam&answers=Q1:A:B&cards=alpha",
    "sample=graded&sample_n=120&sample_slopes=0.5,1.5&sample_seed=4&drop=Q1&cards=alpha",
]
FILES = ["ability", "bfi", "lsat6", "mathexam", "simulated_exam", "stouffer_toby"]
RECORDS_KEPT = 3  # of each table
NOT_FIGURES = ("warnings", "notices", "version", "notes")


def flat(value, path=""):
    """Each number and switch by its path. Of a sentence, only that it is there."""
    if isinstance(value, dict):
        parts = [(key, part) for key, part in value.items() if key not in NOT_FIGURES]
    elif isinstance(value, list):
        parts = list(enumerate(value[:RECORDS_KEPT]))
    else:
        return {path: "text" if isinstance(value, str) else value}
    return {key: leaf for name, part in parts for key, leaf in flat(part, f"{path}/{name}").items()}


def report(arguments):
    from dashboard.cli import main

    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main(["report", *shlex.split(arguments), "--format", "json"]) == 0
    return flat(json.loads(printed.getvalue()))


def link(query):
    from dashboard.report.of_work import report_of
    from dashboard.report.script import script
    from dashboard.work import links

    found = links.read(dict(parse_qsl(query)))
    written = report_of(found.dataset, found.work, cards_only=True)
    figures = [flat(part.analysis.to_dict(found.work.level)) for part in written.parts]
    return {"place": list(found.place[:2]), "figures": figures, "script": script(written)}


def reading(name):
    import core

    data = core.read(f"data/{name}.csv")
    ranges = [list(data.ranges[item]) for item in data.items]
    return {"items": list(data.items), "fingerprint": data.fingerprint, "ranges": ranges, "groups": list(data.groups)}


if __name__ == "__main__":
    sys.path.insert(0, ".")
    frozen = {
        "reports": {each: report(each) for each in REPORTS},
        "links": {each: link(each) for each in LINKS},
        "readings": {each: reading(each) for each in FILES},
    }
    with open(sys.argv[1], "w", encoding="utf-8") as file:
        json.dump(frozen, file, indent=0, ensure_ascii=False)
