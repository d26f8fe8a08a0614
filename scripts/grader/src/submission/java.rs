//! Building Java. Only what the encoder or the decoder uses is compiled, so tests and dialogs can need what they like.

use super::files::Files;
use super::java_source::JavaSource;
use super::products::Fingerprint;
use super::programs::{Built, Programs};
use super::site::Site;
use crate::clock::Clock;
use crate::process::{Script, expand, require};
use crate::recipe::Recipe;
use crate::role::Role;
use crate::scratch::write_with_folders;
use crate::sources::Source;
use anyhow::{Result, bail};
use huff_cli::quote;
use nix::sys::signal::Signal;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

/// The runs are short, so these options favour a quick start.
const JAVAC: &str = "javac -J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC -J-XX:-UsePerfData \
    -XDstringConcat=inline -encoding UTF-8 -proc:none -nowarn -Xprefer:source -d classes";
const JAVA: &str = r#"java() { command java -XX:TieredStopAtLevel=1 -XX:-UsePerfData -Djava.awt.headless=true -Djava.io.tmpdir="${TMPDIR:-/tmp}" "$@"; }
"#;

/// How much of a jar's classes is searched for the libraries that it needs.
const JAR_LEN: u64 = 16 << 20;

/// What holds a program, and the name of its class.
#[derive(Clone, Copy)]
enum Entry<'a> {
    JavaSource(&'a JavaSource, &'a str),
    Jar(&'a Path, &'a str),
}

/// The drivers and the libraries, ready for use.
pub(crate) struct Toolchain {
    class_path: Vec<PathBuf>,
    sources: Vec<JavaSource>,
    source_root: PathBuf,
}

impl Toolchain {
    pub(crate) fn new(folder: &Path, libraries: &[Files]) -> Result<Self> {
        require("javac").and_then(|()| require("java"))?;
        let script =
            Script::new(format!("mkdir classes && {JAVAC} drivers/*.java && java -version"));
        let site = Site { clock: &Clock::start(None, None), confinement: None };
        if let Some(words) = site.run(&script, folder)?.failure {
            bail!("Java does not work ({}), so nothing was graded; install a JDK", quote(words));
        }
        let (mut class_path, mut sources) = (vec![folder.join("classes")], Vec::new());
        for library in libraries {
            class_path.push(library.root.clone());
            class_path.extend(library.with_extension("jar").map(|path| library.root.join(path)));
            sources.extend(JavaSource::all(library)?);
        }
        let source_root = folder.join("lib");
        for source in sources.iter().rev() {
            write_with_folders(&source_root.join(source.place()), &source.text)?;
        }
        Ok(Self { class_path, sources, source_root })
    }

    pub(super) fn build(
        &self,
        recipe: &Recipe,
        files: &Files,
        scratch: &Path,
        site: &Site,
        programs: &mut Programs,
    ) -> Result<Vec<(Role, Built)>> {
        let job = Job {
            toolchain: self,
            recipe,
            files,
            sources: &JavaSource::all(files)?,
            scratch,
            site,
        };
        programs.stack_signal = Some(Signal::SIGQUIT);
        let entries =
            Vec::from_iter(recipe.roles().into_iter().map(|role| (role, job.find(role, programs))));
        // One run of the compiler is enough for most. If it fails, one program may still be sound.
        let mut together = None;
        if let [(_, Some(Entry::JavaSource(first, _))), (_, Some(Entry::JavaSource(second, _)))] =
            entries[..]
            && job
                .nearest(first)
                .iter()
                .map(|source| &source.path)
                .eq(job.nearest(second).iter().map(|source| &source.path))
        {
            let is_one_file = first.path == second.path;
            together = Some(job.compile("both", &[first, second])?)
                .filter(|built| is_one_file || matches!(built, Built::Ready(_)));
        }
        let mut roles = Vec::new();
        for (role, entry) in entries {
            let (built, class) = match (entry, &together) {
                (None, _) => (Built::NotFound, String::new()),
                (Some(Entry::Jar(path, class)), _) => {
                    (job.use_jar(role.name(), path)?, class.to_owned())
                }
                (Some(Entry::JavaSource(source, class)), built) => {
                    let built =
                        built.clone().map_or_else(|| job.compile(role.name(), &[source]), Ok)?;
                    programs.commands[role as usize] =
                        recipe.command(role).filter(|command| !command.contains("huffgrade.")).map(
                            |command| expand(command, &[("class", &source.qualified(class, "."))]),
                        );
                    programs.sources[role as usize] = job.sources_beside(source);
                    (built, source.qualified(class, "."))
                }
            };
            roles.push(match built {
                Built::Ready(script) => (role, Built::Ready(script.with("class", class))),
                other => (role, other),
            });
        }
        Ok(roles)
    }
}

/// The build of one submission.
struct Job<'a> {
    toolchain: &'a Toolchain,
    recipe: &'a Recipe,
    files: &'a Files,
    sources: &'a [JavaSource],
    scratch: &'a Path,
    site: &'a Site<'a>,
}

impl<'a> Job<'a> {
    /// Beside sources, a jar is most likely the course's own program, so it counts only without them.
    fn find(&self, role: Role, programs: &mut Programs) -> Option<Entry<'a>> {
        let classes = self.recipe.sources(role);
        for class in classes {
            let mut holders =
                Vec::from_iter(self.sources.iter().filter(|source| source.types.contains(class)));
            holders.sort_by_key(|source| {
                let is_in_src = source.path.iter().any(|part| part == "src");
                (self.files.version_of(&source.path), !source.has_its_name(), !is_in_src)
            });
            let Some(&first) = holders.first() else { continue };
            if holders.iter().any(|other| other.text != first.text) {
                programs
                    .note(format!("Several files hold {class}; {} is graded.", quote(&first.path)));
            }
            return Some(Entry::JavaSource(first, class));
        }
        let (path, class) = self
            .files
            .with_extension("jar")
            .find_map(|path| Some((path, class_of_jar(path, classes)?)))?;
        if !self.sources.is_empty() {
            let jar = quote(path);
            programs.note(format!("{jar} is not graded, because the submission has sources."));
            return None;
        }
        programs.note(format!("There is no source of {class}, so {} is graded.", quote(path)));
        let fingerprint = Fingerprint::of(&self.files.root.join(path));
        programs
            .prebuilt
            .extend(fingerprint.map(|fingerprint| (fingerprint, format!("{class}.jar"))));
        Some(Entry::Jar(path, class))
    }

    /// Each source is compiled under the name of its class.
    fn sources_beside(&self, entry: &JavaSource) -> Vec<Source> {
        let as_compiled = |source: &JavaSource| Source {
            name: format!("{}.java", source.types[0]),
            path: quote(&source.path),
            text: source.text.clone(),
        };
        self.nearest(entry).into_iter().map(as_compiled).collect()
    }

    /// One source for each class: of several, the one that lies nearest to `entry`.
    fn nearest(&self, entry: &JavaSource) -> Vec<&'a JavaSource> {
        let mut sources = Vec::from_iter(self.sources);
        let shared_parts = |source: &JavaSource| {
            source.path.iter().zip(&entry.path).take_while(|(a, b)| a == b).count()
        };
        sources.sort_by_key(|source| (Reverse(shared_parts(source)), !source.has_its_name()));
        let by_place =
            BTreeMap::from_iter(sources.into_iter().rev().map(|source| (source.place(), source)));
        by_place.into_values().collect()
    }

    fn compile(&self, name: &str, entries: &[&JavaSource]) -> Result<Built> {
        let (folder, sources) = (self.scratch.join(name), self.nearest(entries[0]));
        for source in &sources {
            write_with_folders(&folder.join("src").join(source.place()), &source.text)?;
        }
        let path_of = |source: &&JavaSource| Path::new("src").join(source.place());
        let mut paths = Vec::from_iter(entries.iter().map(path_of));
        let built = self.run_javac(&folder, &paths, None)?;

        // The compiler finds a class by its file's name, which a file's second class does not have.
        let Built::Failed(words) = &built else { return Ok(built) };
        let is_missed =
            |source: &&&JavaSource| source.types[1..].iter().any(|name| words.contains(name));
        if !sources.iter().any(|source| is_missed(&source)) {
            return Ok(built);
        }
        paths.extend(sources.iter().filter(is_missed).map(path_of));
        self.run_javac(&folder, &paths, None)
    }

    /// A jar is ready, but for the libraries' sources that its classes name.
    fn use_jar(&self, name: &str, path: &Path) -> Result<Built> {
        let jar = self.files.root.join(path);
        let Some(classes) = classes_in(File::open(&jar)?) else {
            return Ok(Built::Failed(format!("{} is no jar, or is damaged.", quote(path))));
        };
        let is_named = |source: &&JavaSource| {
            // A class file holds each name after its length.
            let name = source.qualified(&source.types[0], "/");
            let constant = [&(name.len() as u16).to_be_bytes(), name.as_bytes()].concat();
            classes.windows(constant.len()).any(|bytes| bytes == constant)
        };
        let needed = self.toolchain.sources.iter().filter(is_named);
        let paths =
            Vec::from_iter(needed.map(|source| self.toolchain.source_root.join(source.place())));
        self.run_javac(&self.scratch.join(name), &paths, Some(jar))
    }

    /// Compiles `paths`, a teacher's own drivers, and all that they use.
    fn run_javac(&self, folder: &Path, paths: &[PathBuf], jar: Option<PathBuf>) -> Result<Built> {
        let Toolchain { class_path, sources, source_root } = self.toolchain;
        let commands =
            Role::BOTH.map(|role| self.recipe.command(role).unwrap_or_default()).join(" ");
        let is_driver = |source: &&JavaSource| {
            commands.split_whitespace().any(|word| word == source.qualified(&source.types[0], "."))
        };
        let drivers =
            sources.iter().filter(is_driver).map(|driver| source_root.join(driver.place()));
        let paths = Vec::from_iter(paths.iter().cloned().chain(drivers));

        let is_a_half = |path: &Path| {
            Role::BOTH.iter().any(|&role| class_of_jar(path, self.recipe.sources(role)).is_some())
        };
        let own_jars = self.files.with_extension("jar").filter(|path| !is_a_half(path));
        let class_path =
            jar.into_iter().chain([folder.join("classes")]).chain(class_path.iter().cloned());
        let class_path =
            path_list(class_path.chain(own_jars.map(|path| self.files.root.join(path))));

        fs::create_dir_all(folder.join("classes"))?;
        let quoted = Vec::from_iter(paths.iter().map(|path| path.to_string_lossy()));
        let files = shlex::try_join(quoted.iter().map(AsRef::as_ref))?;
        let script = Script::new(format!(r#"{JAVAC} -sourcepath "src:$lib" {files}"#));
        let script = script.with("lib", source_root).with("CLASSPATH", &class_path);
        let failure = if paths.is_empty() { None } else { self.site.run(&script, folder)?.failure };
        Ok(failure
            .map_or(Built::Ready(Script::new(JAVA).with("CLASSPATH", class_path)), Built::Failed))
    }
}

/// The one of `classes` that the jar is named for.
fn class_of_jar<'a>(path: &Path, classes: &'a [String]) -> Option<&'a String> {
    classes
        .iter()
        .find(|class| path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(class)))
}

fn classes_in(jar: File) -> Option<Vec<u8>> {
    let (mut archive, mut classes) = (zip::ZipArchive::new(jar).ok()?, Vec::new());
    for index in 0..archive.len() {
        let room = JAR_LEN - classes.len() as u64;
        archive.by_index(index).ok()?.take(room).read_to_end(&mut classes).ok()?;
    }
    Some(classes)
}

fn path_list(paths: impl Iterator<Item = PathBuf>) -> OsString {
    Vec::from_iter(paths.map(PathBuf::into_os_string)).join(":".as_ref())
}
