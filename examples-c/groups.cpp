// Reads a graph in any format, and prints the cores of its first 20 groups by name.
#include <cstdlib>
#include <iostream>

#include <kplex.hpp>

int main(int argc, char **argv) try {
    if (argc != 3) throw std::invalid_argument("usage: groups FILE K");
    kplex::Graph graph = kplex::Reader().read_file(argv[1]);
    kplex::Query query = kplex::Query::for_groups(std::atoi(argv[2]));
    query.fringe(0.5).timeout(std::chrono::minutes(1));

    // If the search is cut short, whole() throws kplex::Incomplete.
    const kplex::Groups groups = graph.groups(query, 20).whole();
    for (const kplex::Group &group : groups) {
        for (size_t i = 0; i < group.core.size(); i++) std::cout << (i ? "\t" : "") << graph.name(group.core[i]);
        std::cout << '\n';
    }
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
