// Gazebo's server, advanced only on request, with its topics on standard input and output.
//
// usage: gazebo_server WORLD [--contacts] [--real-time]
//
// | Request                 | Does                                                     |
// | listen TYPE TOPIC       | Prints the topic's messages from now on                  |
// | twist TOPIC SPEED TURN  | Publishes a gz.msgs.Twist                                |
// | run STEPS               | Simulates, prints what came of it, and then prints "ran" |
#include <gz/msgs/clock.pb.h>
#include <gz/msgs/empty.pb.h>
#include <gz/msgs/odometry.pb.h>
#include <gz/msgs/twist.pb.h>

#include <cstdlib>
#include <future>
#include <gz/common/Console.hh>
#include <gz/sim/Server.hh>
#include <gz/sim/System.hh>
#include <gz/sim/Util.hh>
#include <gz/sim/components/Collision.hh>
#include <gz/sim/components/ContactSensorData.hh>
#include <gz/sim/components/Name.hh>
#include <gz/transport/Node.hh>
#include <iostream>
#include <map>
#include <set>
#include <string>

namespace {

namespace sim = gz::sim;
namespace components = gz::sim::components;

[[noreturn]] void fail(const std::string& reason) {
  std::cerr << reason << std::endl;
  std::_Exit(1);
}

// Collects the pairs of models that the physics engine has found touching.
class Contacts : public sim::System, public sim::ISystemPreUpdate {
 public:
  void PreUpdate(const sim::UpdateInfo&, sim::EntityComponentManager& entities) override {
    for (const sim::Entity shape : entities.EntitiesByComponents(components::Collision())) {
      const auto* data = entities.Component<components::ContactSensorData>(shape);
      if (data == nullptr) {  // the engine reports only on shapes that have this component
        entities.CreateComponent(shape, components::ContactSensorData());
        continue;
      }
      for (const auto& contact : data->Data().contact()) {
        pairs_.emplace(model(contact.collision1().id(), entities),
                       model(contact.collision2().id(), entities));
      }
    }
  }

  void report() {
    for (const auto& [one, other] : pairs_) std::cout << "contact " << one << ' ' << other << '\n';
    pairs_.clear();
  }

 private:
  static std::string model(sim::Entity shape, const sim::EntityComponentManager& entities) {
    return entities.Component<components::Name>(sim::topLevelModel(shape, entities))->Data();
  }

  std::set<std::pair<std::string, std::string>> pairs_;
};

// Our end of Gazebo's topics.
class Topics {
 public:
  Topics() : marks_(node_.Advertise<gz::msgs::Empty>("/lockstep")) {
    node_.Subscribe<gz::msgs::Empty>("/lockstep",
                                     [this](const gz::msgs::Empty&) { marked_.set_value(); });
  }

  void listen(const std::string& type, const std::string& topic) {
    if (type == "gz.msgs.Clock") {
      node_.Subscribe<gz::msgs::Clock>(topic, [topic](const gz::msgs::Clock& clock) {
        std::cout << "clock " << topic << ' ' << seconds(clock.sim()) << '\n';
      });
    } else if (type == "gz.msgs.Odometry") {
      node_.Subscribe<gz::msgs::Odometry>(
          topic, [topic](const gz::msgs::Odometry& odometry) { print(topic, odometry); });
    } else {
      fail("cannot listen for " + type);
    }
  }

  void publish(const std::string& topic, double speed, double turn_rate) {
    auto& publisher = publishers_[topic];
    if (!publisher) publisher = node_.Advertise<gz::msgs::Twist>(topic);
    gz::msgs::Twist twist;
    twist.mutable_linear()->set_x(speed);
    twist.mutable_angular()->set_z(turn_rate);
    publisher.Publish(twist);
  }

  // Within a process one thread delivers all messages, in order. So once a mark has arrived,
  // all that was published before it has too.
  void deliver() {
    marked_ = {};
    const std::future<void> arrival = marked_.get_future();
    marks_.Publish(gz::msgs::Empty());
    arrival.wait();
  }

 private:
  static double seconds(const gz::msgs::Time& time) { return time.sec() + time.nsec() / 1e9; }

  static void print(const std::string& topic, const gz::msgs::Odometry& odometry) {
    std::string frame;
    for (const auto& entry : odometry.header().data()) {
      if (entry.key() == "frame_id") frame = entry.value(0);
    }
    const auto& place = odometry.pose().position();
    const auto& turn = odometry.pose().orientation();
    std::cout << "odometry " << topic << ' ' << frame << ' ' << seconds(odometry.header().stamp());
    for (double number :
         {place.x(), place.y(), place.z(), turn.x(), turn.y(), turn.z(), turn.w()}) {
      std::cout << ' ' << number;
    }
    std::cout << '\n';
  }

  gz::transport::Node node_;
  gz::transport::Node::Publisher marks_;
  std::promise<void> marked_;
  std::map<std::string, gz::transport::Node::Publisher> publishers_;
};

}  // namespace

int main(int count, char** arguments) {
  if (count < 2) fail("usage: gazebo_server WORLD [--contacts] [--real-time]");
  const std::set<std::string> options(arguments + 2, arguments + count);
  gz::common::Console::SetVerbosity(2);  // errors and warnings, which go to standard error
  std::cout.precision(12);

  sim::ServerConfig config;
  config.SetSdfFile(arguments[1]);
  sim::Server server(config);
  if (!server.EntityCount()) fail("the world did not load");
  if (!options.count("--real-time")) server.SetUpdatePeriod(std::chrono::nanoseconds(0));
  const auto contacts = std::make_shared<Contacts>();
  if (options.count("--contacts")) server.AddSystem(contacts);

  Topics topics;
  for (std::string request; std::cin >> request;) {
    std::string type, topic;
    double speed = 0, turn_rate = 0;
    std::uint64_t steps = 0;
    if (request == "listen" && std::cin >> type >> topic) {
      topics.listen(type, topic);
    } else if (request == "twist" && std::cin >> topic >> speed >> turn_rate) {
      topics.publish(topic, speed, turn_rate);
    } else if (request == "run" && std::cin >> steps && steps > 0) {  // 0 would run for ever
      topics.deliver();
      if (!server.Run(true, steps, false)) fail("the server did not run");
      topics.deliver();
      contacts->report();
      std::cout << "ran" << std::endl;
    } else {
      fail("bad request: " + request);
    }
  }
}
