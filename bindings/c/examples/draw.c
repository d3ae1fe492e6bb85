/* Puts every vertex of a scene where a viewer draws it, and prints the box around them all.
 *
 *     draw FILE [CONTROL]
 *
 * This is what a vertex shader does: morph targets first, and then either the skin or the instance's
 * matrix. CONTROL is a FACS control to set, such as JawDrop. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zeromesh.h>

typedef struct {
    float position[3];
    uint16_t joints[4];
    float weights[4];
} vertex;

typedef struct {
    double min[3], max[3];
    size_t points;
} box;

static void check(zm_status status) {
    if (status == ZM_OK) return;
    fprintf(stderr, "%s\n", zm_error_message());
    exit(1);
}

static void *allocate(size_t count, size_t size) {
    void *memory = calloc(count + 1, size);
    if (!memory) exit(1);
    return memory;
}

static void *read_file(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    long length = file && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    if (length < 0) {
        perror(path);
        exit(1);
    }
    void *bytes = allocate((size_t)length, 1);
    rewind(file);
    *size = fread(bytes, 1, (size_t)length, file);
    fclose(file);
    return bytes;
}

/* Adds `weight * matrix * position` to `sum`. */
static void add_moved(double sum[3], const float matrix[16], const float position[3], double weight) {
    for (int row = 0; row < 3; row++) {
        double moved = matrix[12 + row];
        for (int column = 0; column < 3; column++) moved += (double)matrix[4 * column + row] * position[column];
        sum[row] += weight * moved;
    }
}

static void add_morph_targets(const zm_asset *asset, size_t instance, size_t mesh, vertex *vertices) {
    size_t count;
    check(zm_get_morph_target_count(asset, mesh, &count));
    for (size_t index = 0; index < count; index++) {
        zm_morph_target target;
        float weight;
        check(zm_get_morph_target(asset, mesh, index, &target));
        check(zm_get_morph_weight(asset, instance, index, &weight));
        for (size_t entry = 0; entry < target.vertices.count; entry++) {
            uint32_t moved;
            float offset[3];
            memcpy(&moved, (const char *)target.vertices.data + entry * target.vertices.stride, sizeof moved);
            memcpy(offset, (const char *)target.positions.data + entry * target.positions.stride, sizeof offset);
            for (int axis = 0; axis < 3; axis++) vertices[moved].position[axis] += weight * offset[axis];
        }
    }
}

static void grow(box *bounds, const double point[3]) {
    for (int axis = 0; axis < 3; axis++) {
        if (!bounds->points || point[axis] < bounds->min[axis]) bounds->min[axis] = point[axis];
        if (!bounds->points || point[axis] > bounds->max[axis]) bounds->max[axis] = point[axis];
    }
    bounds->points++;
}

static void draw(const zm_asset *asset, size_t index, const float *controls, size_t control_count, box *bounds) {
    static const zm_field fields[] = {
        {ZM_POSITION, offsetof(vertex, position)},
        {ZM_JOINTS, offsetof(vertex, joints)},
        {ZM_WEIGHTS, offsetof(vertex, weights)},
    };
    zm_instance instance;
    zm_mesh_info mesh;
    zm_level_info level;
    check(zm_get_instance(asset, index, &instance));
    check(zm_get_mesh_info(asset, instance.mesh, &mesh));
    check(zm_get_level_info(asset, instance.mesh, 0, &level));

    vertex *vertices = allocate(level.vertex_count, sizeof *vertices);
    size_t size = level.vertex_count * sizeof *vertices;
    check(zm_fill_vertices(asset, instance.mesh, 0, fields, 3, sizeof *vertices, vertices, size));
    add_morph_targets(asset, index, instance.mesh, vertices);

    float *bones = allocate(mesh.bone_count, 16 * sizeof *bones);
    if (controls) check(zm_get_posed_skinning_matrices(asset, index, controls, control_count, bones, mesh.bone_count));
    else check(zm_get_skinning_matrices(asset, index, bones, mesh.bone_count));

    for (const vertex *next = vertices; next < vertices + level.vertex_count; next++) {
        double point[3] = {0, 0, 0};
        if (mesh.bone_count == 0) add_moved(point, instance.matrix, next->position, 1);
        for (int slot = 0; mesh.bone_count > 0 && slot < 4; slot++) {
            add_moved(point, bones + 16 * next->joints[slot], next->position, next->weights[slot]);
        }
        grow(bounds, point);
    }
    free(bones);
    free(vertices);
}

/* Returns a weight for each control, which is 1 for the one with this name. */
static float *pose(const zm_asset *asset, size_t control_count, const char *name) {
    float *weights = allocate(control_count, sizeof *weights);
    for (size_t index = 0; index < control_count; index++) {
        zm_control control;
        check(zm_get_control(asset, index, &control));
        if (strcmp(control.name, name) != 0 && strcmp(control.short_name, name) != 0) continue;
        weights[index] = 1;
        return weights;
    }
    fprintf(stderr, "no control is named %s\n", name);
    exit(1);
}

int main(int argc, char **argv) {
    if (argc < 2 || argc > 3) {
        fprintf(stderr, "usage: draw FILE [CONTROL]    (zeromesh %s)\n", zm_version());
        return 2;
    }
    size_t size;
    void *bytes = read_file(argv[1], &size);
    zm_asset *asset;
    zm_asset_info info;
    check(zm_open_scene(bytes, size, NULL, NULL, NULL, &asset));
    free(bytes);
    check(zm_get_asset_info(asset, &info));

    float *controls = argc == 3 ? pose(asset, info.control_count, argv[2]) : NULL;
    box bounds = {{0, 0, 0}, {0, 0, 0}, 0};
    for (size_t index = 0; index < info.instance_count; index++) {
        draw(asset, index, controls, info.control_count, &bounds);
    }
    printf("%.9g %.9g %.9g  %.9g %.9g %.9g\n", bounds.min[0], bounds.min[1], bounds.min[2], bounds.max[0],
           bounds.max[1], bounds.max[2]);
    free(controls);
    zm_close(asset);
    return 0;
}
