"""Each example is refuted as it stands, and proved once it is fixed."""

from support import ROOT, cli_json

EXAMPLES = ROOT / "examples"
FAULTS = {
    "charged_beyond_cash": {"budget-feasible", "individually-rational", "truthful"},
    "demand_equals_supply": {"individually-rational", "truthful"},
    "greedy_vcg": {"individually-rational", "truthful"},
    "reserve_above_bid": {"individually-rational", "truthful"},
    "rounding_up": {"feasible"},
    "tied_second_price": {"truthful"},
    "tied_winners": {"feasible"},
    "zero_bid": {"always-sells"},
}


def test_the_gate_passes_with_each_fault_refuted_and_each_repair_proved():
    code, report = cli_json("check", EXAMPLES, "--require", "proof")
    assert code == 0
    for name, broken in FAULTS.items():
        faulty = [r for r in report["results"] if r["mechanism"] == name]
        fixed = [r for r in report["results"] if r["mechanism"] == f"{name}_fixed"]
        assert {r["property"] for r in faulty if r["verdict"] == "refuted"} == broken
        assert {r["verdict"] for r in fixed} == {"proved"}
        assert {(r["property"], r["bidders"]) for r in fixed} >= {
            (prop, bidders) for prop in broken for bidders in (2, 3)
        }


def test_the_readme_lists_every_example_with_what_it_breaks():
    assert {file.stem for file in EXAMPLES.glob("*.py")} == FAULTS.keys()
    lines = (EXAMPLES / "README.md").read_text().splitlines()
    for name, broken in FAULTS.items():
        [row] = [line for line in lines if line.startswith(f"| [{name}.py]")]
        assert {cell.strip(" `") for cell in row.split("|")[3].split(",")} == broken
