"""Checks the targets, the dashboard and the alert rules against a running Prometheus."""

import json
import math
import re
import urllib.parse
from functools import partial

from cluster import NETWORK, ROOT, Cluster, inspect
from waiting import Json, get_json, require, until

# What Grafana would choose: four scrapes.
RATE_INTERVAL = "20s"


def api(cluster: Cluster, path: str, **parameters: str) -> Json:
    query = urllib.parse.urlencode(parameters)
    return dict(get_json(f"{cluster.url('prometheus')}/api/v1/{path}?{query}")["data"])


def has_data(cluster: Cluster, query: str) -> bool:
    """NaN, which a quantile of no samples gives, draws nothing and so is not data."""
    series = api(cluster, "query", query=query)["result"]
    return any(math.isfinite(float(one["value"][1])) for one in series)


def value(cluster: Cluster, query: str) -> float:
    """Of a query with one series."""
    series = api(cluster, "query", query=query)["result"]
    require(len(series) == 1, f"`{query}` has one series")
    return float(series[0]["value"][1])


def sees_exactly(cluster: Cluster, actors: list[str]) -> bool:
    targets = api(cluster, "targets")["activeTargets"]
    seen = {target["labels"]["instance"]: target["health"] for target in targets}
    scraped = [*actors, *cluster.containers("games")]
    networks = [inspect(actor)["NetworkSettings"]["Networks"][NETWORK] for actor in scraped]
    hosts = ["learner", *(network["IPAddress"] for network in networks)]
    return seen == {f"{host}:9090": "up" for host in hosts}


def check_panels(cluster: Cluster) -> None:
    dashboard = json.loads((ROOT / "deploy/grafana/dashboards/deckhand.json").read_text())
    panels = [panel for panel in dashboard["panels"] if panel["type"] != "row"]
    require(panels and all(panel["targets"] for panel in panels), "every panel has a query")
    queries = [(panel["title"], target["expr"]) for panel in panels for target in panel["targets"]]
    # This cluster trains on single fights, so Prometheus need only accept those of whole runs.
    for _, query in queries:
        if "deckhand_run" in query:
            api(cluster, "query", query=query)
    queries = [(title, query) for title, query in queries if "deckhand_run" not in query]
    for title, query in queries:
        query = query.replace("$__rate_interval", RATE_INTERVAL)
        until(f"`{query}` of {title} returns data", partial(has_data, cluster, query), 30)
    print(f"    {len(queries)} queries returned data")


def check_rules(cluster: Cluster) -> None:
    """The rules' unit tests invent their series, so only this notices a renamed metric."""
    rules = [rule for group in api(cluster, "rules")["groups"] for rule in group["rules"]]
    require(rules, "the rules are loaded")
    for rule in rules:
        require(rule["health"] == "ok", f"{rule['name']} can be evaluated")
        require(rule["state"] != "firing", f"{rule['name']} is quiet")
        for selector in re.findall(r"(?:deckhand_\w+|\bup\b)(?:\{.*?\})?", rule["query"]):
            require(has_data(cluster, selector), f"{selector}, read by {rule['name']}, exists")
