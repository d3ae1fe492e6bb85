/* Prints each level of each mesh in the given files, reading positions in place. */
#include <stdio.h>
#include <string.h>
#include <zeromesh.h>

static zm_status describe_level(const zm_asset *asset, size_t mesh, size_t level) {
    zm_level_info info;
    zm_stream positions;
    float top = 0.0f;
    zm_status status = zm_get_level_info(asset, mesh, level, &info);
    if (status == ZM_OK) status = zm_get_stream(asset, mesh, level, ZM_POSITION, &positions);
    if (status != ZM_OK) return status;

    for (size_t i = 0; i < positions.count; i++) {
        float position[3]; /* Stream data is not aligned, so copy rather than cast. */
        memcpy(position, (const char *)positions.data + i * positions.stride, sizeof position);
        if (i == 0 || position[1] > top) top = position[1];
    }
    printf("  mesh %zu, level %zu: %zu indices, top at %g\n", mesh, level, info.index_count, top);
    return ZM_OK;
}

static zm_status describe(const zm_asset *asset) {
    zm_asset_info info;
    zm_status status = zm_get_asset_info(asset, &info);
    for (size_t mesh = 0; status == ZM_OK && mesh < info.mesh_count; mesh++) {
        zm_mesh_info levels;
        status = zm_get_mesh_info(asset, mesh, &levels);
        for (size_t level = 0; status == ZM_OK && level < levels.level_count; level++) {
            status = describe_level(asset, mesh, level);
        }
    }
    return status;
}

int main(int argc, char **argv) {
    int failed = 0;
    for (int i = 1; i < argc; i++) {
        zm_asset *asset = NULL;
        printf("%s\n", argv[i]);
        if (zm_open_path(argv[i], NULL, &asset) != ZM_OK || describe(asset) != ZM_OK) {
            fprintf(stderr, "%s: %s\n", argv[i], zm_error_message());
            failed = 1;
        }
        zm_close(asset);
    }
    return failed;
}
