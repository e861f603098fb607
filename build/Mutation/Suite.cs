using System.Reflection;
using System.Text.RegularExpressions;
using Xunit;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace Mutation;

/// <summary>The quick tests of the mutated folders, run in this process by the name of their method.</summary>
internal static partial class Suite
{
    private static readonly Assembly Tests = Assembly.Load("TensorKaczmarz.Tests");

    // Tests on published data are left out, so that the figure is the same on any machine.
    public static IEnumerable<string> Names() =>
        from type in Tests.GetExportedTypes()
        where QuickClass().IsMatch(type.FullName!)
        from method in type.GetMethods()
        let fact = method.GetCustomAttribute<FactAttribute>()
        where fact is not null && !fact.GetType().Name.StartsWith("Data", StringComparison.Ordinal)
        select $"{type.FullName}.{method.Name}";

    public static bool Passes(string name)
    {
        int dot = name.LastIndexOf('.');
        Type type = Tests.GetType(name[..dot], throwOnError: true)!;
        var collection = new TestCollection(new TestAssembly(Reflector.Wrap(Tests)), null, name);
        var testClass = new TestClass(collection, Reflector.Wrap(type));
        var method = new TestMethod(testClass, Reflector.Wrap(type.GetMethod(name[(dot + 1)..])));
        using var discoverer = new Discoverer();
        using var bus = new SynchronousMessageBus(new NullMessageSink(), stopOnFail: false);
        using var cancellation = new CancellationTokenSource();
        foreach (IXunitTestCase test in discoverer.CasesOf(method))
        {
            RunSummary summary = test.RunAsync(new NullMessageSink(), bus, [], new ExceptionAggregator(), cancellation).Result;
            if (summary.Failed > 0)
            {
                return false;
            }
        }

        return true;
    }

    [GeneratedRegex(@"\.Tests\.(Algebra|Operators|Online\.OnlineLeast|Solvers\.(?!Paper)|Properties\.(Algebra|Kaczmarz|Solver))")]
    private static partial Regex QuickClass();

    private sealed class NoSources : LongLivedMarshalByRefObject, ISourceInformationProvider
    {
        public ISourceInformation? GetSourceInformation(ITestCase testCase) => null;

        public void Dispose() { }
    }

    private sealed class Discoverer()
        : XunitTestFrameworkDiscoverer(Reflector.Wrap(Tests), new NoSources(), new NullMessageSink()),
            IMessageBus,
            ITestFrameworkDiscoveryOptions
    {
        private readonly List<IXunitTestCase> cases = [];

        public List<IXunitTestCase> CasesOf(ITestMethod method)
        {
            FindTestsForMethod(method, includeSourceInformation: false, this, this);
            return cases;
        }

        public bool QueueMessage(IMessageSinkMessage message)
        {
            cases.Add((IXunitTestCase)((ITestCaseDiscoveryMessage)message).TestCase);
            return true;
        }

        // Every option keeps its default.
        public TValue GetValue<TValue>(string name) => default!;

        public void SetValue<TValue>(string name, TValue value) { }
    }
}
