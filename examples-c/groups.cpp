// Reads a graph in any format, and prints its maximal k-plexes by name, largest first.
#include <iostream>
#include <string>

#include <kplex.hpp>

int main(int argc, char **argv) try {
    if (argc != 4) throw std::invalid_argument("usage: groups FILE K MIN_SIZE");
    kplex::Graph graph = kplex::Reader().read_file(argv[1]);
    kplex::Query query(std::stoi(argv[2]), std::stoi(argv[3]));
    query.sorted().timeout(std::chrono::minutes(1));

    // If the search is cut short, the loop throws kplex::Incomplete.
    for (kplex::Plex plex : graph.cursor(query)) {
        for (size_t i = 0; i < plex.size(); i++) std::cout << (i ? "\t" : "") << graph.name(plex[i]);
        std::cout << '\n';
    }
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
