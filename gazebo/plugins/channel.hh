// What both plugins say to gazebo/lockstep.js, in lines of text on descriptor 3.
//   out, each period:    pose TIME X Y YAW WALL_CONTACTS
//   in, as its answer:   LEFT RIGHT [X Y]     the wheels in radians a second, and where to put the robot down first
//   out, at any time:    scan TIME ANGLE_MIN ANGLE_STEP RANGE_MIN RANGE_MAX RANGE...
#pragma once

#include <unistd.h>

#include <cstdio>
#include <mutex>
#include <string>

namespace rondo {

constexpr double kPeriodSeconds = 0.05;

struct Answer {
  double wheels[2] = {0, 0};
  bool put_down = false;
  double x = 0, y = 0;
};

class Channel {
 public:
  /** Any thread may call this. */
  void Send(const std::string &line) {
    const std::lock_guard<std::mutex> lock(writing_);
    dprintf(kDescriptor, "%s\n", line.c_str());
  }

  /** Sends the pose, and holds the physics until the answer comes. */
  Answer Exchange(double time, double x, double y, double yaw, unsigned long wall_contacts) {
    char line[256];
    snprintf(line, sizeof line, "pose %.3f %.5f %.5f %.5f %lu", time, x, y, yaw, wall_contacts);
    Send(line);
    // The other program has ended. Gazebo's own shutdown takes seconds, and has nothing to save.
    if (!answers_ || !fgets(line, sizeof line, answers_)) _exit(0);
    Answer answer;
    answer.put_down = sscanf(line, "%lf %lf %lf %lf", &answer.wheels[0], &answer.wheels[1], &answer.x, &answer.y) == 4;
    return answer;
  }

 private:
  static constexpr int kDescriptor = 3;
  FILE *answers_ = fdopen(kDescriptor, "r");
  std::mutex writing_;
};

}  // namespace rondo
