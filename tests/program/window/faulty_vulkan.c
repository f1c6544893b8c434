// Fault injection: a libvulkan.so.1 that passes every call on to the real one, but fails those that a test has named.
//
// A fault lasts while a file of its name is in the folder FAULTS. The file holds a number, which some faults use.

#include <dlfcn.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vulkan.h>

// Returns the number in the fault's file, or -1 if there is none.
static long fault(const char *name) {
    char path[4096];
    long number = -1;
    snprintf(path, sizeof path, "%s/%s", FAULTS, name);
    FILE *file = fopen(path, "r");
    if (file) {
        if (fscanf(file, "%ld", &number) != 1) number = -1;
        fclose(file);
    }
    return number;
}

// Sleeps for as many milliseconds as the fault's number says.
static void delay(const char *name) {
    long milliseconds = fault(name);
    if (milliseconds > 0) usleep(1000 * milliseconds);
}

// Declares real_NAME, which points to the real function, and starts the definition of faulty_NAME.
#define WRAP(name, ...)                \
    static PFN_##name real_##name;     \
    static VkResult faulty_##name(__VA_ARGS__)

WRAP(vkCreateSwapchainKHR, VkDevice device, const VkSwapchainCreateInfoKHR *info,
     const VkAllocationCallbacks *allocator, VkSwapchainKHR *created) {
    if (fault("swapchain") >= 0) return VK_ERROR_INITIALIZATION_FAILED;
    return real_vkCreateSwapchainKHR(device, info, allocator, created);
}

// The number is the error's code, without its sign.
WRAP(vkAcquireNextImageKHR, VkDevice device, VkSwapchainKHR chain, uint64_t timeout, VkSemaphore semaphore,
     VkFence fence, uint32_t *index) {
    long error = fault("surface");
    return error >= 0 ? -error : real_vkAcquireNextImageKHR(device, chain, timeout, semaphore, fence, index);
}

WRAP(vkCreateGraphicsPipelines, VkDevice device, VkPipelineCache cache, uint32_t count,
     const VkGraphicsPipelineCreateInfo *info, const VkAllocationCallbacks *allocator, VkPipeline *created) {
    delay("slow-compile");
    if (fault("shaders") >= 0) return VK_ERROR_UNKNOWN;
    return real_vkCreateGraphicsPipelines(device, cache, count, info, allocator, created);
}

WRAP(vkCreateComputePipelines, VkDevice device, VkPipelineCache cache, uint32_t count,
     const VkComputePipelineCreateInfo *info, const VkAllocationCallbacks *allocator, VkPipeline *created) {
    delay("slow-compile");
    return real_vkCreateComputePipelines(device, cache, count, info, allocator, created);
}

// The software adapter poses as a GPU, so that the program treats it as one.
static PFN_vkGetPhysicalDeviceProperties real_vkGetPhysicalDeviceProperties;
static void faulty_vkGetPhysicalDeviceProperties(VkPhysicalDevice device, VkPhysicalDeviceProperties *properties) {
    real_vkGetPhysicalDeviceProperties(device, properties);
    if (fault("hardware") >= 0) properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}

// With "no-work", drawing takes no time, as on a fast GPU. The completion check is a single workgroup, and still runs.
static PFN_vkCmdDispatch real_vkCmdDispatch;
static void faulty_vkCmdDispatch(VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z) {
    if (x * y * z == 1 || fault("no-work") < 0) real_vkCmdDispatch(commands, x, y, z);
}

// The number is the width from which there is no room for an image.
WRAP(vkCreateImage, VkDevice device, const VkImageCreateInfo *info, const VkAllocationCallbacks *allocator,
     VkImage *created) {
    long width = fault("memory");
    if (width >= 0 && info->extent.width >= width) return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    return real_vkCreateImage(device, info, allocator, created);
}

// The number is that of the submission which loses the device, or which is reported as done without having run.
WRAP(vkQueueSubmit, VkQueue queue, uint32_t count, const VkSubmitInfo *submits, VkFence fence) {
    static atomic_long submissions;
    long number = submissions++;
    delay("slow-submit");
    long loss = fault("loss");
    if (loss >= 0 && number >= loss) return VK_ERROR_DEVICE_LOST;
    VkSubmitInfo emptied;
    if (count == 1 && number == fault("skip")) {
        emptied = *submits;
        emptied.commandBufferCount = 0;
        submits = &emptied;
    }
    return real_vkQueueSubmit(queue, count, submits, fence);
}

// Instanced cubes are silently left out, which no completion check can notice.
static PFN_vkCmdDrawIndexedIndirect real_vkCmdDrawIndexedIndirect;
static void faulty_vkCmdDrawIndexedIndirect(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset,
                                            uint32_t count, uint32_t stride) {
    if (fault("cubes") < 0) real_vkCmdDrawIndexedIndirect(commands, buffer, offset, count, stride);
}

static PFN_vkGetDeviceProcAddr real_vkGetDeviceProcAddr;
static PFN_vkVoidFunction wrapped(const char *name, PFN_vkVoidFunction real);

static PFN_vkVoidFunction faulty_vkGetDeviceProcAddr(VkDevice device, const char *name) {
    return wrapped(name, real_vkGetDeviceProcAddr(device, name));
}

// Returns the faulty function of this name if there is one, and otherwise the real one.
static PFN_vkVoidFunction wrapped(const char *name, PFN_vkVoidFunction real) {
#define OFFER(function)                               \
    if (real && !strcmp(name, #function)) {           \
        real_##function = (PFN_##function)real;       \
        return (PFN_vkVoidFunction)faulty_##function; \
    }
    OFFER(vkGetDeviceProcAddr)
    OFFER(vkCreateSwapchainKHR)
    OFFER(vkAcquireNextImageKHR)
    OFFER(vkCreateGraphicsPipelines)
    OFFER(vkCreateComputePipelines)
    OFFER(vkGetPhysicalDeviceProperties)
    OFFER(vkCmdDispatch)
    OFFER(vkCreateImage)
    OFFER(vkQueueSubmit)
    OFFER(vkCmdDrawIndexedIndirect)
    return real;
}

PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance instance, const char *name) {
    PFN_vkGetInstanceProcAddr real = dlsym(dlopen(REAL_LOADER, RTLD_NOW), "vkGetInstanceProcAddr");
    return wrapped(name, real(instance, name));
}
