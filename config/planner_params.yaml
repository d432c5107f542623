# Parameters of the planner node, with their defaults. docs/reference/node.md says more.
#   rondo node --ros-args --params-file planner_params.yaml
# The key below matches the node in any namespace. For one robot of several, write /robot1/mission_planner.
/**/mission_planner:
  ros__parameters:
    # A mission to start with. Without one, the node waits for mission/mdp and mission/task.
    mission_file: ""

    # Where to keep the task's progress, so that the node resumes after a crash or a power cut.
    # Give each robot its own file, in a folder that exists. Empty: no checkpoints.
    checkpoint_file: ""

    # Seconds after which an unanswered action is reported and sent again. 0: never.
    action_timeout: 60.0

    # Seconds for which an action that keeps failing is first closed. Each time after that it is twice as long. 0: never.
    retry_blocked_after: 10.0

    # Planning is given up, and its input rejected, when the node holds more memory than this.
    # 0: three quarters of the machine's memory, or of its container's.
    memory_limit_mb: 0

    # Whether to estimate the probabilities from the outcomes that are seen, and plan again as they move.
    learning: false
    # Where to keep the counts. Empty: checkpoint_file plus ".counts", or nowhere if there is no checkpoint.
    learning_file: ""
    # How many observations of each action the given probabilities are worth. Raise it if you trust them.
    learning_prior_weight: 10.0
    # How much probability must shift between the outcomes of one action before the node plans again.
    learning_threshold: 0.02
    # About how many tries a promising action gets before it is judged by its record. 0: never explore.
    learning_exploration: 30.0

    # Whether stamps and action_timeout follow /clock. The status and diagnostics always follow the wall clock.
    use_sim_time: false
