use safetensors::SafeTensors;

pub fn floats(file: &SafeTensors, name: &str) -> Vec<f32> {
    values(file, name, f32::from_le_bytes)
}

pub fn integers(file: &SafeTensors, name: &str) -> Vec<i64> {
    values(file, name, i64::from_le_bytes)
}

fn values<T, const N: usize>(file: &SafeTensors, name: &str, read: fn([u8; N]) -> T) -> Vec<T> {
    file.tensor(name).unwrap().data().as_chunks().0.iter().copied().map(read).collect()
}
