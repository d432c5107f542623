# What an operator sees beside the Status. It is sent when it changes, at most five times a second.

std_msgs/Header header
string place                   # The robot's place, without a job. Empty if it is not known.
string[] variable_names        # The mission's variables and the clocks of its deadlines.
string[] variable_values
float64 battery                # From 0 to 1. NaN if the model has none.
Closure[] closures
string errand                  # The words after "goto", while the robot is on its way there or waits there.
string[] skipped               # The sites that are left out, since the robot cannot get to them.
