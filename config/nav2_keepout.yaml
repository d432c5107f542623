# Keeps Nav2 out of the regions that the task forbids now. Give it after your own parameters of Nav2, or copy these
# keys into them. "rondo nav2" publishes mission/keepout_info, which names the planner's mask.
# In a namespace, put that before each topic. If your costmaps already have filters, add these two to their lists.
# Nav2 does not inflate what a filter marks, so a second inflation follows it and keeps the robot's rim out too.
/**/global_costmap:
  ros__parameters:
    filters: [rondo_keepout, rondo_inflation]
    rondo_keepout:
      plugin: nav2_costmap_2d::KeepoutFilter
      enabled: true
      filter_info_topic: /mission/keepout_info
    rondo_inflation:
      plugin: nav2_costmap_2d::InflationLayer
      cost_scaling_factor: 3.0
      inflation_radius: 0.7

/**/local_costmap:
  ros__parameters:
    filters: [rondo_keepout, rondo_inflation]
    rondo_keepout:
      plugin: nav2_costmap_2d::KeepoutFilter
      enabled: true
      filter_info_topic: /mission/keepout_info
    rondo_inflation:
      plugin: nav2_costmap_2d::InflationLayer
      cost_scaling_factor: 3.0
      inflation_radius: 0.7
