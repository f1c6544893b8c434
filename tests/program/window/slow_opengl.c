// Fault injection: a libEGL.so.1 whose next shader program takes as many seconds to link as the file `delay` says.
//
// The test links this to the real library, in which the program finds every function that is not here.

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void (*real_glLinkProgram)(unsigned);

static void slow_glLinkProgram(unsigned program) {
    unsigned seconds = 0;
    FILE *file = fopen("delay", "r");
    if (file) {
        if (fscanf(file, "%u", &seconds) == 1) sleep(seconds);
        fclose(file);
        remove("delay");
    }
    real_glLinkProgram(program);
}

void *eglGetProcAddress(const char *name) {
    void *(*real)(const char *) = dlsym(dlopen(REAL_LIBRARY, RTLD_NOW), "eglGetProcAddress");
    if (strcmp(name, "glLinkProgram")) return real(name);
    real_glLinkProgram = real(name);
    return slow_glLinkProgram;
}
