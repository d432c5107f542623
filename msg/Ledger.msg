# What the planner has on record, for a driver that must find its place again. With a checkpoint, all of it is on disk.
# It is sent on every change, and twice a second.

std_msgs/Header header
string planner                 # An id that is new with each start of the node.
bool ready                     # False until the checkpoint can be used. The fields below then mean nothing.
string state                   # Where the robot was last. Empty if that is not known.
uint32 answered                # The step with which a robot in that state can report it, without that being a move.
uint32[] open_steps            # The steps whose outcome is not on record yet.
string job_goal                # The JobReport.goal of a job that has begun and not ended, or empty.
uint32 job_step
string job
