"""One small network in each RAW version and in MATPOWER, with slots for the record under test."""

BUSES = """\
1,'PEÑA, N/S   ',230.0,3,1,1,1,1.02,0.0
2,'L'AGUILA',230.0,1,1,1,1,1.0,-2.0
3,'SUR',230.0,2,2,1,1,1.01,-3.0
4,'SUR',115.0,1,2,1,1,1.0,-4.0
5,'TERCIARIO',13.8,1,2,1,1,1.0,-4.0
"""
STAR = """\
3,4,5,'A ',1,1,1,0,0,2,'BANCO',{status},1,1.0
0.002,0.10,100,0.004,0.16,100,0.004,0.30,100,1.0,0.0
1.0,0,0,150
1.0,0,0,140
1.0,0,0,30
"""


def branch(version, ends, r, x, b=0.0, rating=0, status=1):
    ratings = f"'',{rating}" + ",0" * 11 if version == 35 else f"{rating},0,0"
    return f"{ends},{r},{x},{b},{ratings},0,0,0,0,{status},1,10.0,1,1.0\n"


def raw(version=33, *, buses=BUSES, transformers=None, branches="", switches="", dc="", facts=""):
    is_35 = version == 35
    regulated = "0,0" if is_35 else "0"
    sections = {
        "SYSTEM-WIDE": 'GENERAL, THRSHZ=0.0001\nRATING, 1, "RATE1 ", "RATING SET 1"\n',
        "BUS": buses,
        "LOAD": "2,'1',1,1,1,40,10,3,2,1,-1,1\n4,'1',1,2,1,30,5\n4,'2',0,2,1,99,9\n",
        "FIXED SHUNT": "2,'1',1,0.0,-5.0\n",
        "GENERATOR": (
            f"1,'1',50,0,80,-60,1.02,{regulated},100,0,1,0,0,1,1,100,200,0\n"
            f"3,'1',25,0,70,-50,1.01,{regulated},100,0,1,0,0,1,1,100,200,0\n"
            f"3,'2',10,0,9,-9,1.01,{regulated},100,0,1,0,0,1,0,100,200,0\n"
        ),
        "BRANCH": (
            branch(version, "1,2,'1 '", 0.01, 0.1, 0.04, 100)
            + branch(version, "1,-2,'2 '", 0.01, 0.1, 0.04, 100)
            + branch(version, "2,3,'1 '", 0.005, 0.05)
            + branch(version, "1,3,'1 '", 0.03, 0.3, 0, 80)
            + branch(version, "1,3,'2 '", 0.03, 0.3, 0, 80, status=0)
            + branches
        ),
        "SYSTEM SWITCHING DEVICE": switches,
        "TRANSFORMER": STAR.format(status=1) if transformers is None else transformers,
        "AREA": "1,1,0,10,'NORTE'\n2,0,0,10,'SUR'\n",
        "TWO-TERMINAL DC": dc,
        **dict.fromkeys(["VSC DC LINE", "IMPEDANCE CORRECTION", "MULTI-TERMINAL DC"], ""),
        **dict.fromkeys(["MULTI-SECTION LINE", "ZONE", "INTER-AREA TRANSFER"], ""),
        "OWNER": "1,'RED UNO'\n",
        "FACTS DEVICE": facts,
        "SWITCHED SHUNT": (
            "4,'1',0,0,1,1.05,0.95,0,0,100,'',12.0,1,2,-4,0,1,-9,1,1,12\n"
            if is_35
            else "4,0,0,1,1.05,0.95,0,100,'',12.0,2,-4,1,12\n"
        ),
        "GNE": "",
        "INDUCTION MACHINE": "",
        "SUBSTATION": "",
    }
    absent = [] if is_35 else ["SYSTEM-WIDE", "SYSTEM SWITCHING DEVICE", "SUBSTATION"]
    absent += ["INDUCTION MACHINE"] if version == 32 else []
    body = "".join(f"{rows}0 / END OF {name} DATA\n" for name, rows in sections.items() if name not in absent)
    comment = "@!IC,SBASE,REV,XFRRAT,NXFRAT,BASFRQ\n" if is_35 else ""
    return f"{comment}0, 100.0, {version}, 0, 1, 60.0 / a test\nAÑO D'ESTE\n\n{body}Q\n"


MATPOWER = """\
function mpc = three
% A comment with [brackets]; and a quote: it's fine
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3 0  0  0 0 1 1.02 0 230 1 1.1 0.9;
  2 1 40 10 1 5 1 1    0 230 1 1.1 0.9; % a load
  7 2 0  0  0 0 2 1    0 115 1 1.1 0.9;
];
mpc.gen = [1, 40, 0, Inf, -Inf, 1.02, 100, 1, 90, 0; 7, 5, 0, 9, -9, 1, 100, 0, 9, 0];
%{
mpc.baseMVA = 1;
%}
mpc.branch = [
  1 2 0.01 0.1 0.04 100 0 0 0 0 0 -360 360;
  1 2 0.01 0.2 0.04 100 0 0 0 0 1 -360 360;
  2 7 0 5e-2 0.02 0 0 0 ... the tap follows
     1.25 3 1 -360 360;
];
mpc.bus_name = {
  'Peña; 50% [N]';
  'L''Aguila';
  'Sur';
};
"""
