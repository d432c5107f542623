// A system for the robot in Gazebo Harmonic that puts its wheels in lockstep with another program. See channel.hh.
#include <gz/msgs/laserscan.pb.h>

#include <chrono>
#include <cmath>
#include <gz/plugin/Register.hh>
#include <gz/sim/Model.hh>
#include <gz/sim/System.hh>
#include <gz/sim/components/ContactSensorData.hh>
#include <gz/sim/components/JointVelocityCmd.hh>
#include <gz/sim/components/Pose.hh>
#include <gz/sim/Link.hh>
#include <gz/transport/Node.hh>
#include <sstream>

#include "channel.hh"

namespace rondo {

using namespace gz::sim;

class Lockstep : public System, public ISystemConfigure, public ISystemPreUpdate {
 public:
  void Configure(const Entity &robot, const std::shared_ptr<const sdf::Element> &, EntityComponentManager &entities,
                 EventManager &) override {
    robot_ = Model(robot);
    wheels_[0] = robot_.JointByName(entities, "left_wheel_joint");
    wheels_[1] = robot_.JointByName(entities, "right_wheel_joint");
    // The body is the widest part and clears the floor, so all that it touches is a wall.
    body_ = Link(robot_.LinkByName(entities, "base_link")).CollisionByName(entities, "body");
    // The physics lists the contacts of each collision that has this component.
    entities.CreateComponent(body_, components::ContactSensorData());
    node_.Subscribe("/scan", &Lockstep::SendScan, this);
  }

  void PreUpdate(const UpdateInfo &info, EntityComponentManager &entities) override {
    if (info.paused) return;
    wall_contacts_ += entities.Component<components::ContactSensorData>(body_)->Data().contact_size();
    // The step to simTime is yet to be made.
    const double time = std::chrono::duration<double>(info.simTime - info.dt).count();
    if (const long period = std::floor(time / kPeriodSeconds + 1e-6); period != period_) {
      period_ = period;
      const auto pose = entities.Component<components::Pose>(robot_.Entity())->Data();
      answer_ = channel_.Exchange(time, pose.X(), pose.Y(), pose.Yaw(), wall_contacts_);
      if (answer_.put_down) robot_.SetWorldPoseCmd(entities, {answer_.x, answer_.y, pose.Z(), 0, 0, pose.Yaw()});
    }
    for (int side : {0, 1}) {
      entities.SetComponentData<components::JointVelocityCmd>(wheels_[side], {answer_.wheels[side]});
    }
  }

 private:
  void SendScan(const gz::msgs::LaserScan &scan) {
    std::ostringstream line;
    line.imbue(std::locale::classic());
    line.precision(9);
    line << "scan " << scan.header().stamp().sec() + scan.header().stamp().nsec() / 1e9;
    for (double value : {scan.angle_min(), scan.angle_step(), scan.range_min(), scan.range_max()}) line << ' ' << value;
    for (double range : scan.ranges()) line << ' ' << range;
    channel_.Send(line.str());
  }

  Channel channel_;
  gz::transport::Node node_;
  Model robot_;
  Entity wheels_[2], body_;
  Answer answer_;
  long period_ = 0;
  unsigned long wall_contacts_ = 0;
};

}  // namespace rondo

GZ_ADD_PLUGIN(rondo::Lockstep, gz::sim::System, gz::sim::ISystemConfigure, gz::sim::ISystemPreUpdate)
