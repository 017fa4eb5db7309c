// OMPL's RRT-Connect with FCL, for comparison. Usage: rrt_connect OBSTACLE.obj ROBOT.obj FROM TO BOX SECONDS SEED
//
// FROM and TO are x,y,z,degrees and BOX is x0,y0,z0,x1,y1,z1. The meshes are triangles. OMPL's defaults hold, so
// a motion is checked at steps of 1 % of the space. It prints the time to a path, which is
// not simplified, and how many further samples along it collide, of 1,000 for each waypoint.
#include <fcl/fcl.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/base/spaces/SO2StateSpace.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

#include <cstdio>
#include <fstream>
#include <sstream>

namespace ob = ompl::base;
namespace og = ompl::geometric;

static fcl::CollisionObjectd read_mesh(const char *path) {
    std::vector<fcl::Vector3d> vertices;
    std::vector<fcl::Triangle> triangles;
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        double x, y, z;
        std::size_t a, b, c;
        if (std::sscanf(line.c_str(), "v %lf %lf %lf", &x, &y, &z) == 3)
            vertices.emplace_back(x, y, z);
        if (std::sscanf(line.c_str(), "f %zu %zu %zu", &a, &b, &c) == 3)
            triangles.emplace_back(a - 1, b - 1, c - 1);
    }
    auto model = std::make_shared<fcl::BVHModel<fcl::OBBRSSd>>();
    model->beginModel();
    model->addSubModel(vertices, triangles);
    model->endModel();
    return fcl::CollisionObjectd(model);
}

static std::vector<double> read_numbers(const char *text) {
    std::vector<double> numbers;
    std::istringstream in(text);
    for (std::string word; std::getline(in, word, ',');)
        numbers.push_back(std::stod(word));
    return numbers;
}

static ob::ScopedState<> read_state(const ob::StateSpacePtr &space, const char *text) {
    std::vector<double> numbers = read_numbers(text);
    numbers.at(3) *= M_PI / 180;
    ob::ScopedState<> state(space);
    state = numbers;
    state.enforceBounds();
    return state;
}

int main(int argc, char **argv) {
    if (argc != 8) {
        std::fprintf(stderr, "Usage: %s OBSTACLE.obj ROBOT.obj FROM TO BOX SECONDS SEED\n", argv[0]);
        return 2;
    }
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    ompl::RNG::setSeed(std::stoul(argv[7]));
    fcl::CollisionObjectd obstacle = read_mesh(argv[1]), robot = read_mesh(argv[2]);

    auto translations = std::make_shared<ob::RealVectorStateSpace>();
    std::vector<double> box = read_numbers(argv[5]);
    for (int k = 0; k < 3; k++)
        translations->addDimension(box.at(k), box.at(k + 3));
    ob::StateSpacePtr space = translations + std::make_shared<ob::SO2StateSpace>();
    auto is_free = [&](const ob::State *state) {
        const auto *parts = state->as<ob::CompoundState>();
        const double *d = parts->as<ob::RealVectorStateSpace::StateType>(0)->values;
        fcl::AngleAxisd turn(parts->as<ob::SO2StateSpace::StateType>(1)->value, fcl::Vector3d::UnitZ());
        robot.setTransform(turn.toRotationMatrix(), fcl::Vector3d(d[0], d[1], d[2]));
        fcl::CollisionResultd result;
        return fcl::collide(&obstacle, &robot, fcl::CollisionRequestd(), result) == 0;
    };

    og::SimpleSetup setup(space);
    setup.setStateValidityChecker(is_free);
    setup.setPlanner(std::make_shared<og::RRTConnect>(setup.getSpaceInformation()));
    setup.setStartAndGoalStates(read_state(space, argv[3]), read_state(space, argv[4]));
    bool found = setup.solve(std::stod(argv[6])) == ob::PlannerStatus::EXACT_SOLUTION;
    int colliding = 0;
    if (found) {
        og::PathGeometric &path = setup.getSolutionPath();
        path.interpolate(1000 * static_cast<unsigned>(path.getStateCount()));
        for (const ob::State *state : path.getStates())
            colliding += !is_free(state);
    }
    std::printf("found: %d\nplanning: %.6f\ncolliding: %d\n", found, setup.getLastPlanComputationTime(), colliding);
}
