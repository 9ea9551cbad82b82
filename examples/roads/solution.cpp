// Dijkstra's algorithm with a planted bug: a town keeps the first distance that it gets.
#include <functional>
#include <iostream>
#include <queue>
#include <vector>

int main() {
    int towns, roads;
    std::cin >> towns >> roads;
    struct Road { int end, length; };
    std::vector<std::vector<Road>> next(towns + 1);
    for (int one, other, length; roads-- && std::cin >> one >> other >> length;) {
        next[one].push_back({other, length});
        next[other].push_back({one, length});
    }
    using Visit = std::pair<long long, int>;
    std::priority_queue<Visit, std::vector<Visit>, std::greater<Visit>> queue;
    std::vector<long long> distance(towns + 1, -1);
    for (queue.push({distance[1] = 0, 1}); !queue.empty();) {
        int town = queue.top().second;
        queue.pop();
        for (Road road : next[town])
            if (distance[road.end] < 0) queue.push({distance[road.end] = distance[town] + road.length, road.end});
    }
    std::cout << distance[towns] << '\n';
}
