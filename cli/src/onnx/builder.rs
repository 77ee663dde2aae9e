//! Puts an ONNX graph together, an operation at a time. Values are known by their names.

use anyhow::Result;
use deckhand_core::nn::Weights;
use prost::Message;

use super::messages::{
    Attribute, Dimension, Entry, FLOAT, Graph, INTEGER, Model, Node, OperatorSet, Shape, Tensor,
    TensorType, Type, ValueInfo,
};

const IR_VERSION: i64 = 8;
/// The first with LayerNormalization.
const OPSET: i64 = 17;

pub struct Builder<'a> {
    graph: Graph,
    weights: &'a Weights,
}

impl<'a> Builder<'a> {
    pub fn new(name: &str, weights: &'a Weights) -> Self {
        Self { graph: Graph { name: name.into(), ..Graph::default() }, weights }
    }

    /// `[batch, width]`.
    pub fn input(&mut self, name: &str, element: i32, width: usize) -> String {
        self.graph.input.push(rows(name, element, width));
        name.into()
    }

    /// Gives `value`, which is `[batch, width]`, as an output.
    pub fn output(&mut self, name: &str, value: &str, width: usize) {
        self.op("Identity", &[value]);
        self.last_node().output = name.into();
        self.graph.output.push(rows(name, FLOAT, width));
    }

    pub fn constant(&mut self, name: &str, shape: &[usize], values: &[f32]) -> String {
        self.graph.initializer.push(Tensor {
            dims: shape.iter().map(|&size| size as i64).collect(),
            data_type: FLOAT,
            name: name.into(),
            raw_data: values.iter().flat_map(|value| value.to_le_bytes()).collect(),
        });
        name.into()
    }

    pub fn op(&mut self, op_type: &str, inputs: &[&str]) -> String {
        let output = format!("{op_type}_{}", self.graph.node.len());
        self.graph.node.push(Node {
            input: inputs.iter().map(|&input| input.into()).collect(),
            output: output.clone(),
            op_type: op_type.into(),
            attribute: Vec::new(),
        });
        output
    }

    /// With the `.weight` and `.bias` of the model's layer of this name.
    pub fn layer(&mut self, op_type: &str, x: &str, name: &str) -> Result<String> {
        let [weight, bias] = ["weight", "bias"].map(|part| format!("{name}.{part}"));
        for name in [&weight, &bias] {
            let tensor = self.weights.get(name)?;
            self.constant(name, tensor.dims(), &tensor.flatten_all()?.to_vec1()?);
        }
        Ok(self.op(op_type, &[x, &weight, &bias]))
    }

    /// PyTorch's `Linear`, whose weight is `[outputs, inputs]`.
    pub fn linear(&mut self, x: &str, name: &str) -> Result<String> {
        let y = self.layer("Gemm", x, name)?;
        let transposed = Attribute { name: "transB".into(), integer: 1, kind: INTEGER };
        self.last_node().attribute.push(transposed);
        Ok(y)
    }

    /// The content of the file.
    pub fn finish(self, metadata: impl IntoIterator<Item = (String, String)>) -> Vec<u8> {
        let model = Model {
            ir_version: IR_VERSION,
            producer_name: "deckhand".into(),
            graph: self.graph,
            opset_import: OperatorSet { version: OPSET },
            metadata_props: metadata.into_iter().map(|(key, value)| Entry { key, value }).collect(),
        };
        model.encode_to_vec()
    }

    fn last_node(&mut self) -> &mut Node {
        self.graph.node.last_mut().expect("one was just added")
    }
}

fn rows(name: &str, elem_type: i32, width: usize) -> ValueInfo {
    let batch = Dimension { size: None, name: Some("batch".into()) };
    let shape = Shape { dim: vec![batch, Dimension { size: Some(width as i64), name: None }] };
    ValueInfo { name: name.into(), kind: Type { tensor_type: TensorType { elem_type, shape } } }
}
