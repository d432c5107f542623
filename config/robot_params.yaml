# Parameters of "rondo drive" and "rondo nav2", with their defaults. docs/guides/robots.md says more.
#   rondo drive mission.yaml --ros-args --params-file robot_params.yaml
# Lengths are in metres, angles in radians and times in seconds.
/**:
  ros__parameters:
    # The robot's frame, in tf and in a TwistStamped.
    base_frame: base_link
    # How far past the border of a cell the robot must be before its state changes.
    hysteresis: 0.05
    # Within this distance the robot is at a node of a graph, or on an edge. Keep it above Nav2's xy_goal_tolerance.
    node_radius: 0.5
    # Farther than this from every cell, node and edge, the robot is lost.
    max_distance: 2.0

    # The robot stops when the planner's status has been silent for this long.
    planner_timeout: 3.0
    # A move that takes longer has failed. 0: never.
    move_timeout: 300.0
    # The rest after a failed move or job.
    retry_delay: 1.0

    # The name of your rondo_planner/action/DoJob server. Empty: a job is a wait of job_duration.
    job_server: ""
    job_duration: 2.0
    # Whether that wait is as long as the mission says the job takes, instead.
    timed_jobs: false
    # How long the job server may take to accept a goal.
    job_accept_timeout: 30.0
    # The jobs that may be done again when nobody knows how they ended, with commas between them.
    repeatable_jobs: ""
    # The actions that wheels cannot do, such as a ride in a lift, and that may pass as a wait. "*": all of them.
    wait_actions: ""

/**/mission_driver:
  ros__parameters:
    # Whether cmd_vel is a TwistStamped. If it is not given, the topic's subscriber decides.
    # stamped: true
    max_speed: 0.3
    max_turn_rate: 1.0
    # Radians a second, for each radian off its heading. More takes corners faster, and needs more poses a second.
    turn_gain: 3.0
    # A move ends this near its goal, or within a quarter of its length if that is less.
    goal_tolerance: 0.1
    # The wheels stop when odometry is older than this.
    odom_timeout: 0.5
    # A move has failed when the robot has not moved for this long.
    stall_timeout: 5.0
    # Whether zeros are sent for as long as the robot is to stand, and not just for half a second.
    keep_braking: false

/**/mission_navigator:
  ros__parameters:
    # The route goes to the first of these that has a server. An empty name leaves one of the first two out.
    follow_action: follow_path
    through_action: navigate_through_poses
    navigate_action: navigate_to_pose
    # With a tree, every goal is a NavigateToPose with that tree.
    behavior_tree: ""
    # Needed only if Nav2 has several controllers, or several types of dock.
    controller_id: ""
    dock_type: ""
    dock_action: dock_robot
    undock_action: undock_robot
