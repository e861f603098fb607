#if INTERACTIVE
fsi.AddPrinter<TensorKaczmarz.Tensor3> TensorKaczmarz.FSharp.Tensor.format
fsi.AddPrinter<TensorKaczmarz.SparseTensor3> string
fsi.AddPrinter<TensorKaczmarz.Iteration> string
fsi.AddPrinter<TensorKaczmarz.FSharp.Outcome> string
#endif
