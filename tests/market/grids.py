"""A small network: a triangle across Guatemala and El Salvador, and a spur into Honduras."""

from datetime import date

from market import network_drafts
from solver.case_schema import NETWORK_TABLES
from solver.case_tables import EMPTY_CASE, read_into

AREAS = "area\nGUA\nELS\nHON\n"
NODES = """node,name,kv,area,latitude,longitude
1,Norte,230,GUA,15.0,-90.5
2,Moyuta,230,GUA,14.0,-90.1
3,Ahuachapán,230,ELS,13.9,-89.2
4,Nacaome,230,HON,13.5,-87.5
"""
LINES = """line,from_node,to_node,r_pu,x_pu,limit_mw
1-2-1,1,2,0.01,0.1,300
1-3-1,1,3,0.01,0.1,200
2-3-1,2,3,0.01,0.1,200
3-4-1,3,4,0.01,0.1,100
"""
# Another network: two buses in areas 7 and 8, on a base of 50 MVA.
MATPOWER = b"""function mpc = two_areas
mpc.version = '2';
mpc.baseMVA = 50;
mpc.bus = [
1 3 0 0 0 0 7 1 0 230 1 1.1 0.9;
2 1 40 5 0 0 8 1 0 230 1 1.1 0.9;
];
mpc.gen = [
1 40 0 99 -99 1 100 1 200 0;
];
mpc.branch = [
1 2 0.01 0.1 0 120 0 0 0 0 1 -360 360;
];
"""


def network_files(**tables):
    tables = {"areas": AREAS, "nodes": NODES, "lines": LINES, **tables}
    return [(f"{name}.csv", text.encode()) for name, text in tables.items()]


def make_network(actor, *, files=None, name="Test grid", in_force_from=date(2020, 1, 1), reference_node=None):
    draft = network_drafts.upload(actor=actor, name=name, files=files or network_files())
    if reference_node:
        network_drafts.configure(actor=actor, draft=draft, reference_node=reference_node)
    return network_drafts.accept(actor=actor, draft=draft, in_force_from=in_force_from)


def read_network(source):
    return read_into(EMPTY_CASE, source, NETWORK_TABLES)
