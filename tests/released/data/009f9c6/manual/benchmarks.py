import pandas as pd

import hsearch

experiment = {"suites": ["tuncer25"], "searches": ["bastar"], "heuristics": ["hh", "md + wd + lc"]}
rows = hsearch.bench(experiment, "results/python", jobs=2)  # or the path of a TOML file
print(pd.DataFrame(rows).groupby("heuristic")[["length", "stored"]].mean())
