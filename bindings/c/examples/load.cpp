// Loads the first mesh of each file into an engine's own vertex layout.
#include <cstddef>
#include <iostream>
#include <iterator>
#include <memory>
#include <stdexcept>
#include <vector>
#include <zeromesh.h>

struct Vertex {
    float position[3];
    float uv[2];
    std::uint16_t joints[4];
    float weights[4];
};

struct Model {
    std::vector<Vertex> vertices;
    std::vector<std::uint32_t> indices;
};

static void check(zm_status status) {
    if (status != ZM_OK) throw std::runtime_error(zm_error_message());
}

static Model load(const char *path) {
    zm_asset *opened = nullptr;
    check(zm_map_path(path, nullptr, &opened));
    const std::unique_ptr<zm_asset, decltype(&zm_close)> asset(opened, zm_close);

    zm_level_info level;
    check(zm_get_level_info(asset.get(), 0, 0, &level));
    Model model{std::vector<Vertex>(level.vertex_count), std::vector<std::uint32_t>(level.index_count)};
    const zm_field fields[] = {
        {ZM_POSITION, offsetof(Vertex, position)},
        {ZM_UV0, offsetof(Vertex, uv)},
        {ZM_JOINTS, offsetof(Vertex, joints)},
        {ZM_WEIGHTS, offsetof(Vertex, weights)},
    };
    check(zm_fill_vertices(asset.get(), 0, 0, fields, std::size(fields), sizeof(Vertex),
                           model.vertices.data(), model.vertices.size() * sizeof(Vertex)));
    check(zm_fill_indices(asset.get(), 0, 0, model.indices.data(), model.indices.size()));
    return model;
}

int main(int argc, char **argv) try {
    for (int i = 1; i < argc; i++) {
        const Model model = load(argv[i]);
        std::cout << argv[i] << ": " << model.vertices.size() << " vertices, "
                  << model.indices.size() << " indices\n";
    }
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
