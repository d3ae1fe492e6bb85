/* Holds the library to its header. Run it from the repository's root. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zeromesh.h>

#define CHECK(condition) \
    if (!(condition)) fprintf(stderr, "line %d: %s (%s)\n", __LINE__, #condition, zm_error_message()), exit(1)
#define OK(call) CHECK((call) == ZM_OK)
#define REFUSED(call) CHECK((call) == ZM_BAD_ARGUMENT)

static char file[1 << 16];

static size_t read_file(const char *path) {
    FILE *stream = fopen(path, "rb");
    CHECK(stream != NULL);
    size_t size = fread(file, 1, sizeof file, stream);
    fclose(stream);
    return size;
}

static void memory_is_borrowed_and_heads_pose(void) {
    zm_asset *asset;
    zm_asset_info info;
    zm_stream stream;
    zm_bone bone;
    zm_control control;
    zm_face_bone face_bone;
    zm_bone_pose poses[4];
    const float weights[] = {0.5f};
    OK(zm_open_memory(file, read_file("corpus/roblox/head-5.00.mesh"), NULL, &asset));
    OK(zm_get_asset_info(asset, &info));
    CHECK(info.format == ZM_FORMAT_ROBLOX && info.control_count == 4 && info.face_bone_count == 4);
    OK(zm_get_stream(asset, 0, 0, ZM_NORMAL, &stream));
    CHECK(stream.data == file + 13 + 32 + 12 && stream.stride == 40 && stream.components == 3);
    OK(zm_get_stream(asset, 0, 0, ZM_UV1, &stream));
    CHECK(stream.data == NULL && stream.count == 0);
    OK(zm_get_stream(asset, 0, 0, ZM_JOINTS, &stream));
    CHECK(((const uint16_t *)stream.data)[4 * (stream.count - 1)] == 3);
    OK(zm_get_bone(asset, 0, 1, &bone));
    CHECK(!strcmp(bone.name, "Jaw") && bone.parent == 0 && bone.inverse_bind_matrix[13] == 0.25f);
    OK(zm_get_control(asset, 0, &control));
    CHECK(!strcmp(control.name, "JawDrop") && !strcmp(control.short_name, "c_JD"));
    OK(zm_get_face_bone(asset, 3, &face_bone));
    CHECK(!strcmp(face_bone.name, "Tongue") && face_bone.bone == -1);
    OK(zm_evaluate_facs(asset, weights, 1, poses, 4));
    CHECK(fabsf(poses[0].rotation[0] + 12.5f) < 0.01f && fabsf(poses[0].translation[1] + 0.025f) < 1e-4f);
    REFUSED(zm_evaluate_facs(asset, weights, 1, poses, 3));
    REFUSED(zm_evaluate_facs(asset, NULL, 1, poses, 4));
    zm_close(asset);
}

static void buffers_are_filled(void) {
    struct { float position[3], untouched, color[4], tangent[4], uv[2]; } vertices[96];
    uint32_t indices[96];
    const zm_field fields[] = {{ZM_POSITION, 0}, {ZM_COLOR, 16}, {ZM_TANGENT, 32}, {ZM_UV1, 48}};
    zm_asset *asset;
    OK(zm_map_path("corpus/roblox/gem-2.00.mesh", NULL, &asset));
    vertices[95].untouched = 7.0f;
    OK(zm_fill_vertices(asset, 0, 0, fields, 4, sizeof *vertices, vertices, sizeof vertices));
    CHECK(vertices[0].position[1] == 0.4f && vertices[95].color[0] == 70 / 255.0f);
    CHECK(vertices[0].tangent[0] == 1.0f && vertices[95].uv[1] == 0.0f && vertices[95].untouched == 7.0f);
    OK(zm_fill_indices(asset, 0, 0, indices, 96));
    CHECK(indices[95] == 95);
    REFUSED(zm_fill_indices(asset, 0, 0, indices, 95));
    REFUSED(zm_fill_vertices(asset, 0, 0, fields, 4, sizeof *vertices, vertices, sizeof vertices - 1));
    REFUSED(zm_fill_vertices(asset, 0, 0, fields, 4, 52, vertices, sizeof vertices));
    REFUSED(zm_fill_vertices(asset, 0, 0, NULL, 4, sizeof *vertices, vertices, sizeof vertices));
    zm_close(asset);
}

static void other_formats(const char *path, zm_format format, size_t levels, const char *last_bone) {
    zm_asset *asset;
    zm_asset_info info;
    zm_mesh_info mesh;
    zm_primitive primitive;
    zm_instance instance;
    zm_bone bone;
    OK(zm_open_path(path, NULL, &asset));
    OK(zm_get_asset_info(asset, &info));
    OK(zm_get_mesh_info(asset, 0, &mesh));
    OK(zm_get_primitive(asset, 0, 0, 0, &primitive));
    OK(zm_get_instance(asset, 0, &instance));
    OK(zm_get_bone(asset, 0, mesh.bone_count - 1, &bone));
    CHECK(info.format == format && mesh.level_count == levels && !strcmp(bone.name, last_bone));
    CHECK(primitive.topology == ZM_TRIANGLES && primitive.indices.count > 0 && instance.matrix[15] == 1.0f);
    REFUSED(zm_get_primitive(asset, 0, levels, 0, &primitive));
    REFUSED(zm_get_mesh_info(asset, 1, &mesh));
    REFUSED(zm_get_stream(asset, 0, 0, 99, &primitive.indices));
    REFUSED(zm_get_mesh_info(asset, 0, NULL));
    zm_close(asset);
}

static void surfaces_and_morph_targets(void) {
    zm_asset *asset;
    zm_surface_info info;
    zm_primitive primitive;
    zm_material material;
    zm_image image;
    zm_morph_target target;
    ptrdiff_t number;
    size_t count;
    float weight;
    OK(zm_open_path("corpus/freelancer/snowman.dfm", NULL, &asset));
    OK(zm_get_surface_info(asset, &info));
    OK(zm_get_primitive(asset, 0, 0, 1, &primitive));
    OK(zm_get_slot_material(asset, 0, primitive.material_slot, &number));
    OK(zm_get_material(asset, (size_t)number, &material));
    CHECK(info.image_count == 1 && !strcmp(material.name, "scarf") && material.double_sided == 1);
    CHECK(material.color_texture.wrap_u == ZM_CLAMP && material.normal_texture.image == ZM_NONE);
    OK(zm_get_image(asset, (size_t)material.color_texture.image, &image));
    CHECK(image.pixels[0] == 220 && image.pixels[4 * image.width * image.height - 1] == 255);
    REFUSED(zm_get_material(asset, info.material_count, &material));
    zm_close(asset);

    OK(zm_open_path("corpus/stf/worm.stf", NULL, &asset));
    OK(zm_get_morph_target_count(asset, 0, &count));
    OK(zm_get_morph_target(asset, 0, 0, &target));
    OK(zm_get_morph_weight(asset, 0, 0, &weight));
    CHECK(count == 1 && !strcmp(target.name, "Fed") && weight >= 0.0f && weight <= 1.0f);
    CHECK(target.vertices.count > 0 && target.vertices.count == target.positions.count);
    REFUSED(zm_get_morph_target(asset, 0, 1, &target));
    zm_close(asset);

    OK(zm_open_path("corpus/roblox/gem-2.00.mesh", NULL, &asset));
    OK(zm_get_slot_material(asset, 0, 0, &number));
    CHECK(number == ZM_NONE);
    REFUSED(zm_get_image(asset, 0, &image));
    zm_close(asset);
}

static void hulls_are_primitives(void) {
    zm_asset *asset = NULL;
    zm_asset_info info;
    zm_level_info level;
    OK(zm_open_path("corpus/roblox-unions/steps-8.csgphs", NULL, &asset));
    OK(zm_get_asset_info(asset, &info));
    OK(zm_get_level_info(asset, 0, 0, &level));
    CHECK(info.format == ZM_FORMAT_ROBLOX_COLLISION && level.primitive_count == 3);
    zm_close(asset);
}

static const void *find_mesh(void *user, const zm_request *request, size_t *size) {
    CHECK(strstr(request->address, request->path) != NULL);
    ++*(int *)user;
    if (request->id != 2001) return NULL;
    *size = read_file("corpus/roblox-scene/assets/2001.mesh");
    return file;
}

static void whole_models(void) {
    static char model[sizeof file];
    const char gltf[] =
        "{\"asset\":{\"version\":\"2.0\",\"copyright\":\"CC0\"},"
        "\"materials\":[{\"alphaMode\":\"MASK\",\"alphaCutoff\":0.25}],"
        "\"meshes\":[{\"primitives\":[{\"attributes\":{\"POSITION\":0}}]}],"
        "\"accessors\":[{\"type\":\"VEC3\",\"componentType\":5126,\"count\":3}]}";
    zm_asset *asset;
    zm_asset_info info;
    zm_material_details details;
    zm_influences influences;
    const char *text;
    int calls = 0;
    size_t size = read_file("corpus/roblox-scene/lighthouse.rbxm");
    OK(zm_open_scene(memcpy(model, file, size), size, find_mesh, &calls, NULL, &asset));
    OK(zm_get_asset_info(asset, &info));
    OK(zm_get_missing(asset, 0, &text));
    CHECK(info.format == ZM_FORMAT_ROBLOX_MODEL && info.instance_count > 50 && calls == 4 && !strcmp(text, "2002"));
    OK(zm_get_missing(asset, 3, &text));
    CHECK(text == NULL);
    zm_close(asset);

    OK(zm_open_scene(gltf, sizeof gltf - 1, NULL, NULL, NULL, &asset));
    OK(zm_get_material_details(asset, 0, &details));
    OK(zm_get_copyright(asset, &text));
    CHECK(details.alpha_mode == ZM_MASK && details.alpha_cutoff == 0.25f && !strcmp(text, "CC0"));
    CHECK(details.occlusion_texture.image == ZM_NONE && details.color_filters.mag_filter == ZM_FILTER_UNSET);
    zm_close(asset);

    OK(zm_open_path("corpus/stf/worm.stf", NULL, &asset));
    OK(zm_get_influences(asset, 0, 0, 0, &influences));
    CHECK(influences.weights.count > 0 && influences.joints.component_type == ZM_UINT16);
    OK(zm_get_influences(asset, 0, 0, 1, &influences));
    CHECK(influences.weights.count == 0);
    zm_close(asset);
}

/* The mesh's own node is a hundred times too large, and a skinned mesh must not follow it. */
static void skinned_meshes_follow_their_bones(void) {
    const char gltf[] =
        "{\"asset\":{\"version\":\"2.0\"},\"skins\":[{\"joints\":[1]}],"
        "\"nodes\":[{\"mesh\":0,\"skin\":0,\"scale\":[100,100,100]},{\"name\":\"Hip\",\"translation\":[0,2,0]}],"
        "\"meshes\":[{\"primitives\":[{\"attributes\":{\"POSITION\":0,\"JOINTS_0\":2,\"WEIGHTS_0\":3,"
        "\"TEXCOORD_0\":1,\"TEXCOORD_1\":1,\"TEXCOORD_2\":1}}]}],"
        "\"accessors\":[{\"type\":\"VEC3\",\"componentType\":5126,\"count\":3},"
        "{\"type\":\"VEC2\",\"componentType\":5126,\"count\":3},"
        "{\"type\":\"VEC4\",\"componentType\":5121,\"count\":3},"
        "{\"type\":\"VEC4\",\"componentType\":5126,\"count\":3}]}";
    zm_asset *asset;
    zm_node node;
    zm_stream stream;
    size_t number;
    float matrices[2][16];
    OK(zm_open_scene(gltf, sizeof gltf - 1, NULL, NULL, NULL, &asset));
    OK(zm_get_bone_node(asset, 0, 0, &number));
    OK(zm_get_node(asset, number, &node));
    CHECK(!strcmp(node.name, "Hip") && node.instance == -1 && node.world_matrix[13] == 2.0f);
    OK(zm_get_node(asset, number - 1, &node));
    CHECK(node.instance == 0 && node.scale[0] == 100.0f && node.rotation[3] == 1.0f);
    OK(zm_get_node_count(asset, &number));
    REFUSED(zm_get_node(asset, number, &node));
    OK(zm_get_skinning_matrices(asset, 0, *matrices, 2));
    CHECK(matrices[0][0] == 1.0f && matrices[0][13] == 2.0f);
    REFUSED(zm_get_skinning_matrices(asset, 0, *matrices, 0));
    REFUSED(zm_get_skinning_matrices(asset, 1, *matrices, 2));

    OK(zm_get_uv_set_count(asset, 0, 0, &number));
    OK(zm_get_stream(asset, 0, 0, ZM_UV_SETS + 2, &stream));
    CHECK(number == 3 && stream.count == 3 && stream.components == 2);
    OK(zm_get_stream(asset, 0, 0, ZM_UV_SETS + 3, &stream));
    CHECK(stream.count == 0 && strchr(zm_version(), '.'));
    zm_close(asset);
}

static void a_head_poses_alike_as_a_scene(void) {
    zm_asset *assets[2];
    zm_bone_pose poses[2][4];
    float matrices[2][4][16];
    const float weights[] = {0.5f, 1.0f};
    size_t size = read_file("corpus/roblox/head-5.00.mesh");
    OK(zm_open_path("corpus/roblox/head-5.00.mesh", NULL, &assets[0]));
    OK(zm_open_scene(file, size, NULL, NULL, NULL, &assets[1]));
    memset(file, 0, size);
    for (int way = 0; way < 2; way++) {
        OK(zm_evaluate_facs(assets[way], weights, 2, poses[way], 4));
        OK(zm_get_posed_skinning_matrices(assets[way], 0, weights, 2, *matrices[way], 4));
        zm_close(assets[way]);
    }
    CHECK(!memcmp(poses[0], poses[1], sizeof poses[0]) && !memcmp(matrices[0], matrices[1], sizeof matrices[0]));
    /* The jaw, which is bone 1, has turned about X as far as its pose says. */
    CHECK(poses[1][0].rotation[0] < -10.0f);
    CHECK(fabsf(matrices[1][1][6] - sinf(poses[1][0].rotation[0] * 3.14159265f / 180)) < 1e-3f);
}

static void warnings_have_codes_and_rules(void) {
    zm_asset *asset;
    zm_asset_info info;
    zm_warning_info warning;
    OK(zm_open_memory(file, read_file("corpus/roblox/head-5.00.mesh") + 3, NULL, &asset));
    OK(zm_get_warning_info(asset, 0, &warning));
    CHECK(!strcmp(warning.code, "trailing-bytes") && warning.count == 3 && warning.needed_bytes == 0);
    OK(zm_check_warnings(asset, "repaired-positions", NULL));
    CHECK(zm_check_warnings(asset, "stand-in, trailing-bytes", "all") == ZM_DENIED);
    CHECK(strstr(zm_error_message(), warning.message) != NULL);
    REFUSED(zm_check_warnings(asset, "no-such-code", NULL));
    OK(zm_check_warnings(asset, "all", "trailing-bytes"));
    OK(zm_get_asset_info(asset, &info));
    CHECK(info.warning_count == 0 && !strcmp(warning.code, "trailing-bytes"));
    REFUSED(zm_get_warning_info(asset, 0, &warning));
    zm_close(asset);
}

static void failures(void) {
    const zm_limits tight = {100, 0, 0};
    zm_asset *asset = NULL;
    zm_asset_info info;
    read_file("corpus/roblox/gem-2.00.mesh");
    CHECK(zm_open_memory(file, 99, NULL, &asset) == ZM_TRUNCATED && zm_error_offset() == 25);
    CHECK(strstr(zm_error_message(), "vertices at byte 25") != NULL);
    CHECK(zm_open_memory("text", 4, NULL, &asset) == ZM_UNRECOGNISED && zm_error_offset() == -1);
    CHECK(zm_open_path("corpus/roblox/head-7.00.mesh", &tight, &asset) == ZM_LIMIT);
    CHECK(zm_error_needed_bytes() > 100 && strstr(zm_error_message(), "zm_limits.max_decoded_bytes"));
    CHECK(zm_open_path("no such file", NULL, &asset) == ZM_IO && zm_error_needed_bytes() == 0);
    REFUSED(zm_open_path(NULL, NULL, &asset));
    REFUSED(zm_open_memory(NULL, 0, NULL, &asset));
    REFUSED(zm_open_memory(file, 4249, NULL, NULL));
    REFUSED(zm_get_asset_info(NULL, &info));
    CHECK(asset == NULL);
    zm_close(NULL);
}

int main(void) {
    memory_is_borrowed_and_heads_pose();
    buffers_are_filled();
    other_formats("corpus/second-life/horn.llmesh", ZM_FORMAT_SECOND_LIFE, 4, "mChest");
    other_formats("corpus/stf/worm.stf", ZM_FORMAT_STF, 1, "head");
    other_formats("corpus/freelancer/snowman.dfm", ZM_FORMAT_FREELANCER, 2, "Nose");
    surfaces_and_morph_targets();
    hulls_are_primitives();
    whole_models();
    skinned_meshes_follow_their_bones();
    a_head_poses_alike_as_a_scene();
    warnings_have_codes_and_rules();
    failures();
    puts("the C interface keeps its contract");
    return 0;
}
