"""Small files in the formats of routing benchmarks."""

TSP = "TYPE : TSP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 1 1\n4 9 9\n"
DEPOTS = "DEPOT_SECTION\n 3\n 1\n -1\nEOF\n"
VRP = TSP.replace("TSP", "CVRP\nCAPACITY : 10") + "DEMAND_SECTION\n1 0\n2 7\n3 0\n4 8\n" + DEPOTS
CORDEAU = """\
2 4 3 2
0 80
0 80
 1 3 4 0 7 1 2 1 2
 2 6.5 8 0 9 1 2 1 2
 3 1 1 0 5 1 2 1 2
 4 0 0 0 0 0 0
 5 9 9 0 0 0 0
"""
SOLOMON = """\
C101

VEHICLE
NUMBER     CAPACITY
  25         200

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      40         50          0          0        900          0
    1      41         51         10          9         96         90
"""
