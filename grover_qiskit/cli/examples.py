"""The examples with which each command's help begins."""

from __future__ import annotations

EXAMPLES = {
    "run": [
        "run --marked 011",
        'run --expr "x * y == 15" --var x:3 --var y:3 --report page.html',
        "run --marked 01101 --backend fake_kingston --noise field",
    ],
    "compile": ["compile --marked 01101 --backend fake_kingston --fractional --decoupling --out search.qpy"],
    "verify": ['verify --expr "x * x == 9" --var x:4'],
    "estimate": ['estimate --expr "x * y == 10403" --var x:7 --var y:7'],
    "count": ['count --expr "x % 7 == 3" --var x:6'],
    "minimum": ['minimum --expr "(x - 11) * (x - 11)" --var x:5'],
    "collide": ['collide --expr "x * x % 61" --var x:6'],
    "classical": ['classical --expr "x * x == 49" --var x:6'],
    "sweep": ["sweep --marked 011 --iterations 0:10 --out overshoot.csv --plot overshoot.png"],
    "report": ["report result.json --out result.html"],
    "backends": ["backends --marked 011 --offline"],
    "benchmark": [
        "benchmark --backend fake_kingston --qubits 3:4 --strings 1",
        "benchmark --backend ibm_kingston --no-wait",
    ],
    "jobs": ["jobs"],
    "fetch": ["fetch ID --report page.html"],
    "cancel": ["cancel ID"],
    "hsp simon": ["hsp simon 110"],
    "hsp order": ["hsp order 7 15"],
    "hsp dlog": ["hsp dlog 5 8 23"],
    "hsp factor": ["hsp factor 143"],
    "hsp subgroup": ['hsp subgroup --group a:4,b:6 --expr "(3 * a + b) % 6"'],
}
