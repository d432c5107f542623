# Something that the robot is kept out of.

string what                    # The words after "close". With "open" before them, they undo it.
bool automatic                 # Whether the planner closed it, after failures. It then tries again later.
float64[] box                  # For a box: the least x and y, then the greatest. Otherwise empty.
string[] places                # One place, or the two ends of an edge. Empty for a box.
