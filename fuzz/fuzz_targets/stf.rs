//! STF, with the JSON's length mended so that edits to the text get past the container.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    zeromesh_fuzz::behind(b"STF0", data);
    let mended = || {
        let count = u32::from_le_bytes(*data.get(8..)?.first_chunk()?) as usize;
        let (lengths, _) = data.get(20..12 + 8 * count)?.as_chunks();
        let buffers = lengths
            .iter()
            .try_fold(0, |sum, length| u64::from_le_bytes(*length).checked_add(sum))?;
        let json = ((data.len() - 12 - 8 * count) as u64).checked_sub(buffers)?.to_le_bytes();
        (data[12..20] != json).then(|| [&data[..12], &json, &data[20..]].concat())
    };
    mended().inspect(|data| zeromesh_fuzz::behind(b"STF0", data));
});
