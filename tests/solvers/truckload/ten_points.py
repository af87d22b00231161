"""Smith's ten-point problem, with the figures of his Tables 5, 6, 8, 10 and 11 as printed."""

from tests.solvers.runs import fleet_document

SITES = "ABCDEFGHIJ"

LOADS = """
       0    1    2    2    5    2    1    2    4    5
       2    0    4    1    2    3    5    4    6    4
       2    3    0    2    3    5    2    2    3    2
       2    5    5    0    6    7    2    7    5    1
       4    4    1    2    0    0    4    2    1    3
       7    6    6    2    2    0    6    3    6    2
       3    2    3    4    2    4    0    4    3    5
       5    4    2    1    3    2    5    0    2    6
       2    2    4    5    3    3    7    6    0    4
       3    2    2    7    0    2    7    4    3    0
"""
DISTANCES = """
       0   85  110  165   80  220  155  235  155  215
      85    0  195   80  150  135   70  150  130  250
     110  195    0  270   80  290  160  240  155  120
     165   80  270    0  190   55  110  160  170  290
      80  150   80  190    0  210   80  160   75  135
     220  135  290   55  210    0  130  105  190  310
     155   70  160  110   80  130    0   80   60  180
     235  150  240  160  160  105   80    0  105  225
     155  130  155  170   75  190   60  105    0  120
     215  250  120  290  135  310  180  225  120    0
"""
PAIRED_TOURS = """
    BAB1 CAC2 DAD2 EAE4 FAF2 GAG1 HAH2 IAI2 JAJ3 CBC3 DBD1 FBE2
    FBF3 GBG2 HBH4 IBI2 JBJ2 DCD2 ECE1 FCF5 GCG2 HCH2 ICI3 JCJ2
    EDE2 FDF2 GDG2 HDH1 IDI5 JDJ1 GEG2 HEH2 IEI1 GFG4 HFH2 IFI3
    JFJ2 HGH4 IGI3 JGJ5 IHI2 JHJ4 JIJ3
"""
INITIAL_TOURS = """
    BAB1 FAF5 GAG2 HAH3 DBD4 EBE2 FBF3 BCB1 DCD3 FCF1 GCG1 ICI1
    GDG2 JDJ6 AEA1 CEC2 DED4 FEF2 HEH1 IEI2 DFD5 BGB3 EGE2 FGF2
    HGH1 IGI4 JGJ2 DHD6 FHF1 IHI4 AIA2 BIB4 FIF3 AJA2 BJB2 EJE3
    HJH2 IJI1
"""
INITIAL_SAVINGS = """
       0 E315    0    0    0 I185 J550 I495    0    0
       0    0    0 J620 C425 D110    0    0    0    0
       0 E425    0 J440    0 E160 E320    0 A200    0
       0    0    0    0    0    0 E380    0    0 H675
    B315    0 B425 J615    0 B225    0 I190 B355    0
       0    0    0 G295    0    0    0    0    0    0
       0 D260    0    0 D380 D295    0 D350 A370 A550
       0    0    0 J675    0 A120    0    0 A495    0
    H495 E355    0    0    0 H190    0    0    0    0
    G550 D620    0    0 D615    0    0 D675 D240    0
"""


def rows(table):
    return [line.split() for line in table.strip().splitlines()]


def ten_points(**fields):
    orders = [
        {"id": a + b, "from": a, "to": b, "quantity": int(count)}
        for a, row in zip(SITES, rows(LOADS), strict=True)
        for b, count in zip(SITES, row, strict=True)
        if count != "0"
    ]
    travel = {"sites": list(SITES), "distance": [list(map(int, row)) for row in rows(DISTANCES)]}
    sites = [{"id": site} for site in SITES]
    return fleet_document(orders, mode="truckload", depot=None, sites=sites, travel=travel, **fields)
