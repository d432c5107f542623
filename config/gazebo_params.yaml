# Parameters of "rondo drive" for the robot of "rondo world". config/robot_params.yaml explains them all.
/**/mission_driver:
  ros__parameters:
    use_sim_time: true
    stamped: false # as config/gazebo_bridge.yaml has it, whatever the ROS release
    max_speed: 0.5
    max_turn_rate: 2.0
    turn_gain: 6.0 # its poses are exact, and come at least 20 times a second
    goal_tolerance: 0.05
    timed_jobs: true # a job takes as long as the mission says, so that a charge fills the battery
