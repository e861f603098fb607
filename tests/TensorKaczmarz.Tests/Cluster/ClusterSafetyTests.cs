using System.Net;
using System.Net.NetworkInformation;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Serialization;
using Orleans.Serialization.TypeSystem;
using TensorKaczmarz.Cluster;
using TensorKaczmarz.IO;
using TensorKaczmarz.Jobs;

namespace TensorKaczmarz.Tests.Cluster;

[Collection(nameof(WorkerTests))]
public sealed class ClusterSafetyTests : WorkerTests
{
    [Fact]
    public async Task Every_way_out_of_the_root_is_refused()
    {
        string outside = Directory.CreateDirectory(At("root-beside")).FullName;
        WriteShards(1);
        File.Copy(Under("s00.csv"), Path.Join(outside, "secret.csv"));
        Npy.Write(Path.Join(outside, "secret.npy"), Tensor3.Random(20, 20, 1, 1));
        Npy.Write(Under("own.npy"), Tensor3.Random(20, 20, 1, 1));
        Directory.CreateSymbolicLink(Under("door"), outside);
        File.CreateSymbolicLink(Under("link-secret.csv"), Path.Join(outside, "secret.csv"));
        File.CreateSymbolicLink(Under("link-secret.npy"), "../root-beside/secret.npy");
        File.CreateSymbolicLink(Under("link-new.npy"), Path.Join(outside, "new.npy"));
        await using TensorCluster cluster = await TensorCluster.ConnectAsync(StartWorker().Address);

        async Task<string> Refusal(RestoreJob job, string input, string output)
        {
            try
            {
                return (await cluster.RestoreAsync(job, [input], output).SingleAsync()).Error ?? "none";
            }
            catch (InvalidDataException error)
            {
                return error.Message;
            }
        }

        async Task<string> FitRefusal(string input, string output)
        {
            var estimator = new Microsoft.ML.MLContext().Transforms.LaggedFilter(["out"], ["a"], ["y"]);
            var fit = new ShardedFit([input]) { Output = output };
            return (await Assert.ThrowsAsync<InvalidDataException>(() => cluster.FitAsync(estimator, fit))).Message;
        }

        foreach (string way in (string[])["../root-beside/", $"{outside}/", "door/", "link-", "nowhere/../../root-beside/"])
        {
            string[] refusals =
            [
                await Refusal(new DenoiseJob(), $"{way}secret.npy", "out.npy"),
                await Refusal(new DenoiseJob(), "own.npy", $"{way}new.npy"),
                await Refusal(new FillJob { Mask = $"{way}secret.npy" }, "own.npy", "out.npy"),
                await Refusal(new FillJob { SaveOutliers = $"{way}new.npy" }, "own.npy", "out.npy"),
                await Refusal(new DeblurJob { Psf = $"{way}secret.npy" }, "own.npy", "out.npy"),
                await Refusal(new DeblurJob { Psf = "auto", SavePsf = $"{way}new.npy" }, "own.npy", "out.npy"),
                await FitRefusal($"{way}secret.csv", "model.zip"),
                await FitRefusal($"{way}*secret.csv", "model.zip"),
                await FitRefusal("s00.csv", $"{way}new.npy"),
            ];
            Assert.All(refusals, refusal => Assert.Contains("is outside the worker's root", refusal, StringComparison.Ordinal));
        }

        Assert.Contains("outside", await Refusal(new DenoiseJob(), "own.npy", "door/made/"), StringComparison.Ordinal);
        Assert.Equal(["secret.csv", "secret.npy"], Directory.GetFileSystemEntries(outside).Select(Path.GetFileName).Order());
        Assert.Equal("none", await Refusal(new DenoiseJob(), Under("own.npy"), "nowhere/../out.npy"));
    }

    [Fact]
    public async Task With_TLS_only_a_certificate_of_the_authority_gets_in()
    {
        WriteShards(2);
        WriteCertificates("ours", "worker", "client");
        WriteCertificates("theirs", "stranger");
        const string OfWorker = "--certificate worker.pem --authority ours.pem";
        string address = StartWorker(OfWorker).Address;
        StartWorker($"--join {address} {OfWorker}");
        Finished Fit(string flags) => Start($"fit s*.csv {Columns} -o model.zip --cluster {address} {flags}").Outcome();

        // The stranger is willing to trust the worker, so it is the worker that turns it away.
        File.WriteAllText(At("both.pem"), File.ReadAllText(At("ours.pem")) + File.ReadAllText(At("theirs.pem")));
        Finished[] refused =
        [
            Fit(""),
            Fit("--certificate stranger.pem --authority both.pem"),
            Start($"worker --root root --port {FreePort()} --join {address}").Outcome(),
        ];
        Assert.All(refused, one => Assert.Matches("^error: No worker at .* certificate", one.Errors));
        Assert.False(File.Exists(Under("model.zip")));

        int port = IPEndPoint.Parse(address).Port;
        bool[] greeted =
            [await IsGreetedAsync(port, null), await IsGreetedAsync(port + 1, null), await IsGreetedAsync(port, "client.pem")];
        Assert.Equal([false, false, true], greeted);
        Fit("--certificate client.pem --authority ours.pem").Succeeded();
    }

    [Fact]
    public void A_worker_listens_on_loopback_alone_unless_it_has_certificates()
    {
        int port = IPEndPoint.Parse(StartWorker().Address).Port;
        IPEndPoint[] listening = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();
        IEnumerable<IPAddress> addresses = listening
            .Where(one => one.Port == port || one.Port == port + 1)
            .Select(one => one.Address);
        Assert.Equal([IPAddress.Loopback, IPAddress.Loopback], addresses);

        string Refusal(string flags) => Start($"worker {flags}").Outcome() is { ExitCode: 1 } refused ? refused.Errors : "none";
        Assert.Contains("mutual TLS", Refusal($"--root root --port {FreePort()} --host 0.0.0.0"), StringComparison.Ordinal);
        Assert.Contains("Cannot listen", Refusal($"--root root --port {port}"), StringComparison.Ordinal);
        Assert.Contains("must be a folder", Refusal($"--root none --port {FreePort()}"), StringComparison.Ordinal);
        string withoutRedis = $"--root root --port {FreePort()} --redis 127.0.0.1:{FreePort()}";
        Assert.Contains("does not answer", Refusal(withoutRedis), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Another_version_or_no_worker_at_all_is_a_clear_error()
    {
        string address = StartWorker().Address;
        var other = new ClusterOptions { Version = "0.0.1" };

        var client = await Assert.ThrowsAsync<NotSupportedException>(() => TensorCluster.ConnectAsync(address, other));
        var joiner = await Assert.ThrowsAsync<NotSupportedException>(() =>
            ClusterWorker.StartAsync(new WorkerOptions(Root, FreePort()) { Join = address, Cluster = other })
        );
        var nobody = await Assert.ThrowsAsync<IOException>(() => TensorCluster.ConnectAsync($"127.0.0.1:{FreePort()}"));

        Assert.All([client, joiner], error => Assert.Contains("and this is 0.0.1", error.Message, StringComparison.Ordinal));
        Assert.StartsWith("No worker at", nobody.Message, StringComparison.Ordinal);
        await Assert.ThrowsAsync<ArgumentException>(() => TensorCluster.ConnectAsync("localhost"));
    }

    [Fact]
    public void A_message_is_text_numbers_and_bytes_and_can_name_no_type()
    {
        Type[] plain = [typeof(string), typeof(int), typeof(bool), typeof(byte[])];
        IEnumerable<Type> carried = typeof(ITaskGrain)
            .GetMethods()
            .SelectMany(method =>
                method.GetParameters().Select(one => one.ParameterType).Concat(method.ReturnType.GenericTypeArguments)
            );
        string request = new PlanRestore(new DenoiseJob(), ["a.npy"], "b.npy", SkipFinished: false).ToText();

        Assert.Empty(carried.Except(plain));
        Assert.IsType<PlanRestore>(WorkRequest.Parse(request));
        Assert.All(["\"plan restore\"", "\"denoise\""], kind =>
            Assert.Throws<InvalidDataException>(() =>
                WorkRequest.Parse(
                    request.Replace(kind, $"\"{typeof(FileInfo).AssemblyQualifiedName}\"", StringComparison.Ordinal)
                )
            )
        );
    }

    [Fact]
    public void The_envelope_cannot_name_a_type_of_another_assembly()
    {
        const string Foreign = "System.Xml.XmlException,System.Private.Xml";
        using IHost ours = Hosts.Build(builder => builder.Services.AddSerializer());
        using ServiceProvider plain = new ServiceCollection().AddSerializer().BuildServiceProvider();

        Assert.Equal(typeof(System.Xml.XmlException), plain.GetRequiredService<TypeConverter>().Parse(Foreign));
        Assert.Throws<InvalidOperationException>(() => ours.Services.GetRequiredService<TypeConverter>().Parse(Foreign));
    }

    // Whether Orleans speaks to a client that has shaken hands over TLS with this certificate, or with none.
    private async Task<bool> IsGreetedAsync(int port, string? certificate)
    {
        using var connection = new TcpClient();
        await connection.ConnectAsync(IPAddress.Loopback, port);
        await using var tls = new SslStream(connection.GetStream());
        var options = new SslClientAuthenticationOptions
        {
            TargetHost = "tkz",
            RemoteCertificateValidationCallback = (_, shown, _, _) => shown?.Subject == "CN=worker",
            ClientCertificates = certificate is null ? null : [X509Certificate2.CreateFromPemFile(At(certificate))],
        };
        try
        {
            await tls.AuthenticateAsClientAsync(options);

            // A member is kept waiting for its greeting, or sent one. Anybody else is hung up on.
            return await tls.ReadAsync(new byte[1]).AsTask().WaitAsync(TimeSpan.FromSeconds(4)) > 0;
        }
        catch (Exception error)
            when (error is IOException or System.Security.Authentication.AuthenticationException or TimeoutException)
        {
            return error is TimeoutException;
        }
    }

    private void WriteCertificates(string authority, params string[] members)
    {
        DateTimeOffset now = DateTimeOffset.UtcNow;
        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={authority}", authorityKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using X509Certificate2 signer = request.CreateSelfSigned(now.AddDays(-2), now.AddDays(2));
        File.WriteAllText(At($"{authority}.pem"), signer.ExportCertificatePem() + "\n");
        foreach (string member in members)
        {
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            var own = new CertificateRequest($"CN={member}", key, HashAlgorithmName.SHA256);
            using X509Certificate2 signed = own.Create(signer, now.AddDays(-1), now.AddDays(1), Guid.NewGuid().ToByteArray());
            File.WriteAllLines(At($"{member}.pem"), [signed.ExportCertificatePem(), key.ExportPkcs8PrivateKeyPem()]);
        }
    }
}
