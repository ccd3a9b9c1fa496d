"""light-girder, whole and with start-up, on one Dask worker, on two, and on the default pool of all cores."""

import common

import critload

if __name__ == "__main__":
    runs = {
        label: common.seconds(lambda workers=workers: critload.run("light-girder", "sqlite://", workers=workers))
        for label, workers in {"`--workers 1`": 1, "`--workers 2`": 2, "Default": None}.items()
    }
    alone, first = runs["`--workers 1`"]
    assert all(outcome.best == first.best for _, outcome in runs.values())
    common.print_rows(
        ["Workers", "Time", "Speed-up"], ((k, f"{t:.0f} s", f"{alone / t:.2f}") for k, (t, _) in runs.items())
    )
