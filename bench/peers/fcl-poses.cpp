// Times FCL's collision check on two meshes and a list of poses.
// Input: the obstacles, the robot and the poses, each as a count of numbers and then the numbers.
#include <fcl/fcl.h>

#include <ctime>
#include <iostream>
#include <memory>
#include <string>
#include <vector>

using Model = fcl::BVHModel<fcl::OBBRSSd>;

std::vector<double> readNumbers() {
  size_t count = 0;
  std::cin >> count;
  std::vector<double> numbers(count);
  for (double& number : numbers) std::cin >> number;
  return numbers;
}

std::shared_ptr<Model> readModel() {
  const auto numbers = readNumbers();
  auto model = std::make_shared<Model>();
  model->beginModel();
  for (size_t at = 0; at < numbers.size(); at += 9) {
    model->addTriangle(fcl::Vector3d(&numbers[at]), fcl::Vector3d(&numbers[at + 3]), fcl::Vector3d(&numbers[at + 6]));
  }
  model->endModel();
  model->computeLocalAABB();
  return model;
}

int main(int argc, char** argv) {
  std::ios::sync_with_stdio(false);
  const int passes = argc > 1 ? std::stoi(argv[1]) : 1;
  const auto obstacles = readModel();
  const auto robot = readModel();
  const auto poses = readNumbers();
  const fcl::Transform3d identity = fcl::Transform3d::Identity();
  const fcl::CollisionRequestd request;
  fcl::CollisionResultd result;
  std::string blocked(poses.size() / 7, '0');
  double quickest = 1e300;
  for (int pass = 0; pass < passes; pass++) {
    const std::clock_t started = std::clock();
    for (size_t index = 0; index < blocked.size(); index++) {
      const double* pose = &poses[7 * index];
      fcl::Transform3d placed = identity;
      placed.linear() = fcl::Quaterniond(pose[6], pose[3], pose[4], pose[5]).toRotationMatrix();
      placed.translation() = fcl::Vector3d(pose);
      result.clear();
      blocked[index] = fcl::collide(robot.get(), placed, obstacles.get(), identity, request, result) > 0 ? '1' : '0';
    }
    quickest = std::min(quickest, 1000.0 * (std::clock() - started) / CLOCKS_PER_SEC);
  }
  std::cout << "{\"cpuMs\":" << quickest << ",\"blocked\":\"" << blocked << "\"}\n";
}
