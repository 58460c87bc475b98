"""A synthetic fleet small enough to count by hand, under names that look like markup or SQL."""

from tests.cli import runlife

FIELD = "<img src=x onerror=alert(1)>"
LAYER, ODD_LAYER = "Layer=A'; --", "=1+1"
TEXT = "<script>document.title='x'</script> Main cable blown, insulation aged"
# In 2025, North/1 runs 100 + 255 days and North/2 all year; the third well 200 + 160 days.
REGISTER = f"""\
Field,Well,Start date,Stop date,Stop reason,Manufacturer,Motor serial,Oil rate,{LAYER}
North,1,2025-01-01,2025-04-11,failure,Alder,SN-771,10,Upper
North,1,2025-04-21,,,Birch,SN-772,10,Upper
North,2,2025-01-01,,,Alder,SN-773,10,{ODD_LAYER}
{FIELD},1,2025-01-01,2025-07-20,failure,Alder,SN-774,10,
{FIELD},1,2025-07-25,,,Birch,SN-775,10,
"""
ACTS = f"""\
Act No,Field,Well,Failure date,Description,Responsible party
17,North,1,2025-04-11,"{TEXT}",Alder
18,{FIELD},1,2025-07-20,"Клин насоса, солеотложения, приёмная сетка чистая",
"""
SETTINGS = "observation_start = 2025-01-01\nworkover_cost = 1000\noil_margin_per_tonne = 2\n"


def published(root):
    assert runlife("init", root).status == 0
    (root / "inbox" / "register.csv").write_text(REGISTER, "utf-8")
    (root / "inbox" / "acts.csv").write_text(ACTS, "utf-8")
    (root / "runlife.toml").write_text(SETTINGS, "utf-8")
    run(root)
    return root


def run(root):
    answer = runlife("run", root, "--as-of", "2025-12-31", "--no-report")
    assert answer.status == 0, answer.err
    return answer
