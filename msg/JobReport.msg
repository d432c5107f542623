# How one try at a job stands. Repeat it until the Ledger agrees. Begin the job only once the Ledger names the goal.

std_msgs/Header header
uint32 step                    # The NextAction.step.
string goal                    # An id that is new for each try. Rondo's drivers use that of the DoJob goal, in hex.
string news                    # starting, running, succeeded, failed, not_done (it may be tried again) or unknown.
string reason                  # For a person: why it is unknown.
