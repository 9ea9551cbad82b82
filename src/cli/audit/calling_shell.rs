//! Finds the shell that started us on Windows, where each needs another Reproduce line.

use std::collections::HashMap;
use std::os::windows::io::{AsRawHandle, HandleOrInvalid, OwnedHandle};

use windows_sys::Win32::System::Diagnostics::ToolHelp::{
    CreateToolhelp32Snapshot, PROCESSENTRY32W, Process32FirstW, Process32NextW, TH32CS_SNAPPROCESS,
};

use crate::text::Shell;

/// The nearest among our ancestors, since a tool such as cargo may stand between.
pub(super) fn find() -> Option<Shell> {
    let (mut processes, mut id) = (processes()?, std::process::id());
    loop {
        let name;
        (id, name) = processes.remove(&id)?;
        match name.to_lowercase().trim_end_matches(".exe") {
            "cmd" => return Some(Shell::Cmd),
            "powershell" => return Some(Shell::PowerShell5),
            "pwsh" => return Some(Shell::PowerShell7),
            "bash" | "sh" | "zsh" => return Some(Shell::Posix),
            _ => {}
        }
    }
}

/// For each process's id, its parent's id and its own name.
fn processes() -> Option<HashMap<u32, (u32, String)>> {
    let dw_size = size_of::<PROCESSENTRY32W>() as u32;
    let (mut all, mut entry) =
        (HashMap::new(), PROCESSENTRY32W { dwSize: dw_size, ..Default::default() });
    // SAFETY: the snapshot is a handle that nobody else owns, and the calls write only to `entry`,
    // which holds its size. std cannot list processes.
    unsafe {
        let snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0);
        let snapshot = OwnedHandle::try_from(HandleOrInvalid::from_raw_handle(snapshot)).ok()?;
        let mut has_one = Process32FirstW(snapshot.as_raw_handle(), &mut entry);
        while has_one != 0 {
            let name = String::from_utf16_lossy(entry.szExeFile.split(|&it| it == 0).next()?);
            all.insert(entry.th32ProcessID, (entry.th32ParentProcessID, name));
            has_one = Process32NextW(snapshot.as_raw_handle(), &mut entry);
        }
    }
    Some(all)
}
