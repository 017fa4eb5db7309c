#include <math.h>
#include <pthread.h>

#include "library/call.h"
#include "library/objects.h"
#include "space/free_space.h"
#include "store/result_file.h"

struct apoly_result {
    result_file *file;
    history_source source;
    component_set components;
    digest_hex digest;
    apoly_mesh_info meshes[2];
    apoly_result_info info;

    /* A call borrows one or makes one, so there are as many as there have been calls at once. */
    pthread_mutex_t lock;
    ARRAY(free_space *) idle;
};

static bool open_result(apoly_result *r, const char *path, problem *why) {
    if (!result_open(&r->file, path, why))
        return false;
    const result_settings *settings = result_settings_of(r->file);
    if (result_has_components(settings) && !result_read_components(&r->components, r->file, why))
        return false;
    r->source = result_source(r->file);
    r->digest = digest_text(result_digest(r->file));
    for (body b = OBSTACLE; b <= ROBOT; b++)
        r->meshes[b] = mesh_info(&settings->solids[b], "");
    r->info = (apoly_result_info){.digest = r->digest.text,
                                  .facets = result_size_of(r->file)->facets,
                                  .events = result_size_of(r->file)->rows[COLUMN_EVENTS],
                                  .components = r->components.components.count,
                                  .obstacle = &r->meshes[OBSTACLE],
                                  .robot = &r->meshes[ROBOT]};
    return true;
}

bool apoly_result_open(apoly_result **out, const char *path, apoly_error *error) {
    call c;
    call_begin(&c);
    apoly_result *result = allocate(1, sizeof *result);
    pthread_mutex_init(&result->lock, NULL);
    bool ok = CLEARED(out, &c.why) && GIVEN(path, &c.why) && open_result(result, path, &c.why);
    if (ok)
        *out = result;
    else
        apoly_result_free(result);
    return call_end(&c, ok, error);
}

void apoly_result_free(apoly_result *result) {
    if (!result)
        return;
    call c;
    call_begin(&c);
    for (size_t i = 0; i < result->idle.count; i++)
        free_space_free(result->idle.at[i]);
    ARRAY_FREE(result->idle);
    components_clear(&result->components);
    result_close(result->file);
    pthread_mutex_destroy(&result->lock);
    free(result);
    call_end(&c, true, NULL);
}

const apoly_result_info *apoly_result_about(const apoly_result *result) {
    return result ? &result->info : NULL;
}

static free_space *borrow(apoly_result *r) {
    pthread_mutex_lock(&r->lock);
    free_space *s = r->idle.count ? r->idle.at[--r->idle.count] : NULL;
    pthread_mutex_unlock(&r->lock);
    return s ? s : free_space_new(result_settings_of(r->file)->solids, &r->source, &r->components);
}

static void give_back(apoly_result *r, free_space *s) {
    pthread_mutex_lock(&r->lock);
    ARRAY_PUSH(r->idle, s);
    pthread_mutex_unlock(&r->lock);
}

static bool check_numbers(const double *numbers, int count, const char *name, problem *why) {
    if (!argument_given(numbers, name, why))
        return false;
    for (int i = 0; i < count; i++)
        if (!isfinite(numbers[i]))
            return problem_set(why, STATUS_BAD_INPUT, "%s[%d] is not finite", name, i);
    return true;
}

static apoly_verdict export_verdict(const verdict *v) {
    _Static_assert(NO_VERTEX == APOLY_NONE, "a missing triangle needs no translation");
    if (v->fit == FIT_FREE)
        return (apoly_verdict){APOLY_FREE, v->component, APOLY_NONE, APOLY_NONE};
    return (apoly_verdict){v->fit == FIT_CONTACT ? APOLY_CONTACT : APOLY_BLOCKED, APOLY_NONE,
                           v->where.triangle[OBSTACLE], v->where.triangle[ROBOT]};
}

bool apoly_result_query(apoly_verdict *out, apoly_result *result, const double configuration[4],
                        apoly_error *error) {
    call c;
    call_begin(&c);
    if (!CLEARED(out, &c.why) || !GIVEN(result, &c.why) ||
        !check_numbers(configuration, 4, "configuration", &c.why) ||
        !result_require(result->file, CONTENT_BOUNDARY, &c.why))
        return call_end(&c, false, error);
    free_space *s = borrow(result);
    verdict v;
    bool ok = free_space_query(s, &v, configuration, t_of_degrees(configuration[3]), &c.why);
    give_back(result, s);
    if (ok)
        *out = export_verdict(&v);
    return call_end(&c, ok, error);
}
