// Loads a world with the real SDFormat, and prints each model with its number of collisions.
#include <iostream>
#include <sdf/sdf.hh>

int main(int, char** arguments) {
  sdf::Root root;
  const sdf::Errors errors = root.Load(arguments[1]);
  for (const sdf::Error& error : errors) std::cerr << error << '\n';
  if (!errors.empty()) return 1;
  const sdf::World* world = root.WorldByIndex(0);
  for (std::uint64_t index = 0; index < world->ModelCount(); ++index) {
    const sdf::Model* model = world->ModelByIndex(index);
    std::cout << model->Name() << ' ' << model->LinkByIndex(0)->CollisionCount() << '\n';
  }
}
