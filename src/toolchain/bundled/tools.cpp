// LLD and an archiver, for a compiler that carries LLVM inside it. Neither has a C interface.

#include <lld/Common/Driver.h>
#include <llvm/Object/ArchiveWriter.h>
#include <llvm/Plugins/PassPlugin.h>
#include <llvm/Support/raw_ostream.h>
#include <llvm/WindowsManifest/WindowsManifestMerger.h>

LLD_HAS_DRIVER(coff)
LLD_HAS_DRIVER(elf)
LLD_HAS_DRIVER(macho)
LLD_HAS_DRIVER(mingw)
LLD_HAS_DRIVER(wasm)

// Runs the linker that the first word names, and gives its exit status.
extern "C" int bcpl_link(int count, const char **words) {
    int status =
        lld::lldMain({words, words + count}, llvm::outs(), llvm::errs(), LLD_ALL_DRIVERS).retCode;
    llvm::outs().flush();
    return status;
}

// Adds files to the end of an archive, and renews its index.
static llvm::Error add_members(const char *path, llvm::ArrayRef<const char *> files) {
    auto bytes = llvm::errorOrToExpected(llvm::MemoryBuffer::getFile(path));
    if (!bytes) return bytes.takeError();
    auto archive = llvm::object::Archive::create(**bytes);
    if (!archive) return archive.takeError();

    std::vector<llvm::Expected<llvm::NewArchiveMember>> found;
    llvm::Error error = llvm::Error::success();
    for (const auto &child : (*archive)->children(error)) {
        found.push_back(llvm::NewArchiveMember::getOldMember(child, true));
    }
    if (error) return error;
    for (const char *file : files) found.push_back(llvm::NewArchiveMember::getFile(file, true));

    std::vector<llvm::NewArchiveMember> members;
    for (auto &member : found) {
        if (!member) return member.takeError();
        member->MemberName = member->MemberName.substr(member->MemberName.rfind('/') + 1);
        members.push_back(std::move(*member));
    }
    auto kind = members.front().detectKindFromObject();
    return llvm::writeArchive(path, members, llvm::SymtabWritingMode::NormalSymtab, kind, true,
                              false);
}

// Does what `llvm-ar rsD ARCHIVE FILE...` does, given those words, and gives its exit status.
extern "C" int bcpl_archive(int count, const char **words) {
    bool is_understood = count > 3 && llvm::StringRef(words[1]) == "rsD";
    llvm::Error error = is_understood ? add_members(words[2], {words + 3, words + count})
                                      : llvm::createStringError("usage: rsD ARCHIVE FILE...");
    if (!error) return 0;
    llvm::logAllUnhandledErrors(std::move(error), llvm::errs());
    return 1;
}

// ---- What is left out, to keep the download small ----

// The build script lists the code generators for which there is no target.
#define OMIT(name)                                                                                 \
    extern "C" {                                                                                   \
    void LLVMInitialize##name##AsmParser() {}                                                      \
    void LLVMInitialize##name##AsmPrinter() {}                                                     \
    void LLVMInitialize##name##Disassembler() {}                                                   \
    void LLVMInitialize##name##Target() {}                                                         \
    void LLVMInitialize##name##TargetInfo() {}                                                     \
    void LLVMInitialize##name##TargetMC() {}                                                       \
    }
OMITTED_GENERATORS

// Polly is an optimiser that nothing here asks for.
llvm::PassPluginLibraryInfo getPollyPluginInfo() {
    return {LLVM_PLUGIN_API_VERSION, "Polly", "", [](llvm::PassBuilder &) {}};
}

// Merging Windows manifests would take libxml2. LLD asks first whether it is available.
namespace llvm::windows_manifest {
class WindowsManifestMerger::WindowsManifestMergerImpl {};
bool isAvailable() {
    return false;
}
WindowsManifestMerger::WindowsManifestMerger() = default;
WindowsManifestMerger::~WindowsManifestMerger() = default;
Error WindowsManifestMerger::merge(MemoryBufferRef) {
    return createStringError("this linker cannot merge manifests");
}
std::unique_ptr<MemoryBuffer> WindowsManifestMerger::getMergedManifest() {
    return nullptr;
}
} // namespace llvm::windows_manifest
