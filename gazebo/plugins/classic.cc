// A system plugin for Gazebo 11 that puts the robot's wheels in lockstep with another program. See channel.hh.
#include <cmath>
#include <gazebo/common/Events.hh>
#include <gazebo/common/Plugin.hh>
#include <gazebo/physics/physics.hh>

#include "channel.hh"

namespace gazebo {

class Lockstep : public SystemPlugin {
 public:
  void Load(int, char **) override {
    connection_ = event::Events::ConnectWorldUpdateEnd([this] { AfterStep(); });
  }

 private:
  static constexpr double kTorqueNewtonMetres = 0.4;

  void AfterStep() {
    if (!robot_ && !FindRobot()) return;
    CountWallContacts();
    if (world_->Iterations() % steps_per_period_ == 0) Exchange();
  }

  bool FindRobot() {
    world_ = physics::get_world();
    robot_ = world_->ModelByName("robot");
    if (!robot_) return false;
    wheels_[0] = robot_->GetJoint("left_wheel_joint");
    wheels_[1] = robot_->GetJoint("right_wheel_joint");
    for (auto &wheel : wheels_) wheel->SetParam("fmax", 0, double{kTorqueNewtonMetres});
    // The other program sets the pace.
    world_->Physics()->SetRealTimeUpdateRate(0);
    world_->Physics()->GetContactManager()->SetNeverDropContacts(true);
    steps_per_period_ = std::lround(rondo::kPeriodSeconds / world_->Physics()->GetMaxStepSize());
    return true;
  }

  void CountWallContacts() {
    auto *manager = world_->Physics()->GetContactManager();
    for (unsigned index = 0; index < manager->GetContactCount(); index++) {
      auto *contact = manager->GetContact(index);
      for (auto *side : {contact->collision1, contact->collision2}) {
        if (side->GetModel()->GetName() == "walls") wall_contacts_++;
      }
    }
  }

  void Exchange() {
    const auto pose = robot_->WorldPose();
    const auto answer =
        channel_.Exchange(world_->SimTime().Double(), pose.Pos().X(), pose.Pos().Y(), pose.Rot().Yaw(), wall_contacts_);
    if (answer.put_down) {
      robot_->SetWorldPose({answer.x, answer.y, pose.Pos().Z(), 0, 0, pose.Rot().Yaw()});
      robot_->ResetPhysicsStates();
    }
    for (int side : {0, 1}) wheels_[side]->SetParam("vel", 0, answer.wheels[side]);
  }

  event::ConnectionPtr connection_;
  physics::WorldPtr world_;
  physics::ModelPtr robot_;
  physics::JointPtr wheels_[2];
  rondo::Channel channel_;
  long steps_per_period_ = 1;
  unsigned long wall_contacts_ = 0;
};

GZ_REGISTER_SYSTEM_PLUGIN(Lockstep)

}  // namespace gazebo
