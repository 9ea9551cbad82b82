// Dijkstra's algorithm with a planted bug: a town keeps the first distance that it gets.
#include <functional>
#include <iostream>
#include <queue>
#include <vector>

int main() {
    int towns, roads;
    std::cin >> towns >> roads;
    std::vector<std::vector<std::pair<int, int>>> next(towns + 1);
    for (int one, other, length; roads-- && std::cin >> one >> other >> length;) {
        next[one].push_back({other, length});
        next[other].push_back({one, length});
    }
    using Visit = std::pair<long long, int>;
    std::priority_queue<Visit, std::vector<Visit>, std::greater<Visit>> queue;
    std::vector<long long> distance(towns + 1, -1);
    for (queue.push({distance[1] = 0, 1}); !queue.empty();) {
        auto [so_far, town] = queue.top();
        queue.pop();
        for (auto [other, length] : next[town])
            if (distance[other] < 0) queue.push({distance[other] = so_far + length, other});
    }
    std::cout << distance[towns] << '\n';
}
