/* Prints what the C interface says of each file, for tests/agreement/test_agreement.py. */
#include <stdio.h>
#include <stdlib.h>
#include <zeromesh.h>

#define OK(call) \
    if ((call) != ZM_OK) fprintf(stderr, "line %d: %s\n", __LINE__, zm_error_message()), exit(1)

static char file[1 << 25];

static const char *comma(size_t index) { return index ? "," : ""; }

static void print_floats(const float *numbers, size_t count) {
    for (size_t index = 0; index < count; index++) printf("%s%.9g", index ? "," : ",[", numbers[index]);
    printf("]");
}

static void print_index(long long index) {
    if (index < 0) printf("null");
    else printf("%ld", (long)index);
}

static void print_level(const zm_asset *asset, size_t mesh, size_t level) {
    zm_level_info info;
    zm_influences influences;
    size_t uv_sets, sets = 0;
    OK(zm_get_level_info(asset, mesh, level, &info));
    OK(zm_get_uv_set_count(asset, mesh, level, &uv_sets));
    for (;; sets++) {
        OK(zm_get_influences(asset, mesh, level, sets, &influences));
        if (influences.joints.count == 0) break;
    }
    printf("%s[%u,%u,%u,%u]", comma(level), (unsigned)info.vertex_count, (unsigned)info.index_count,
           (unsigned)uv_sets, (unsigned)sets);
}

static void print_answers(const zm_asset *asset) {
    zm_asset_info info;
    zm_surface_info surfaces;
    size_t missing = 0, node_count;
    OK(zm_get_asset_info(asset, &info));
    OK(zm_get_surface_info(asset, &surfaces));
    OK(zm_get_node_count(asset, &node_count));
    for (const char *name;; missing++) {
        OK(zm_get_missing(asset, missing, &name));
        if (!name) break;
    }
    printf("{\"missing\":%u,\"materials\":%u,\"codes\":[", (unsigned)missing, (unsigned)surfaces.material_count);
    for (size_t index = 0; index < info.warning_count; index++) {
        zm_warning_info warning;
        OK(zm_get_warning_info(asset, index, &warning));
        printf("%s\"%s\"", comma(index), warning.code);
    }
    printf("],\"meshes\":[");
    for (size_t index = 0; index < info.mesh_count; index++) {
        zm_mesh_info mesh;
        OK(zm_get_mesh_info(asset, index, &mesh));
        printf("%s[", comma(index));
        for (size_t level = 0; level < mesh.level_count; level++) print_level(asset, index, level);
        printf("]");
    }
    printf("],\"nodes\":[");
    for (size_t index = 0; index < node_count; index++) {
        zm_node node;
        OK(zm_get_node(asset, index, &node));
        printf("%s[", comma(index));
        print_index(node.parent);
        print_floats(node.translation, 3);
        print_floats(node.rotation, 4);
        print_floats(node.world_matrix + 12, 3);
        printf("]");
    }
    printf("],\"controls\":[");
    for (size_t index = 0; index < info.control_count; index++) {
        zm_control control;
        OK(zm_get_control(asset, index, &control));
        printf("%s\"%s\"", comma(index), control.short_name);
    }
    puts("]}");
}

int main(int argc, char **argv) {
    static const char *const kinds[] = {"", "unrecognised", "unsupported", "truncated", "invalid", "limit", "io"};
    for (int argument = 1; argument < argc; argument++) {
        FILE *stream = fopen(argv[argument], "rb");
        if (!stream) return 1;
        size_t size = fread(file, 1, sizeof file, stream);
        fclose(stream);
        zm_asset *asset;
        zm_status status = zm_open_scene(file, size, NULL, NULL, NULL, &asset);
        if (status == ZM_OK) {
            print_answers(asset);
            zm_close(asset);
        } else {
            printf("[\"%s\",", status <= ZM_IO ? kinds[status] : "other");
            print_index(zm_error_offset());
            puts("]");
        }
    }
    return 0;
}
