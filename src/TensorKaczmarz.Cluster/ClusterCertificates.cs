using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace TensorKaczmarz.Cluster;

/// <summary>
/// What a worker or a client needs for mutual TLS. Whoever shows a certificate that the authority has signed is trusted,
/// under any name, and nobody else is. So the authority must serve this cluster alone.
/// </summary>
public sealed class ClusterCertificates
{
    private readonly X509Certificate2Collection authorities;

    /// <param name="own">This side's certificate, with its private key.</param>
    /// <param name="authorities">The cluster's authority, or several while one replaces another.</param>
    /// <exception cref="ArgumentException">The certificate has no key, or no authority vouches for it.</exception>
    public ClusterCertificates(X509Certificate2 own, X509Certificate2Collection authorities)
    {
        ArgumentNullException.ThrowIfNull(own);
        ArgumentNullException.ThrowIfNull(authorities);
        Own = own;
        this.authorities = [.. authorities];
        if (!own.HasPrivateKey)
        {
            throw new ArgumentException("The certificate comes without its private key.", nameof(own));
        }

        if (!Trusts(own))
        {
            throw new ArgumentException("The certificate is not signed by the authority, or one has expired.", nameof(own));
        }
    }

    internal X509Certificate2 Own { get; }

    /// <summary>Reads them from PEM files.</summary>
    /// <param name="certificatePath">This side's certificate, and its private key in the same file.</param>
    /// <param name="authorityPath">The authority's certificate.</param>
    /// <exception cref="InvalidDataException">A file does not hold that.</exception>
    public static ClusterCertificates Load(string certificatePath, string authorityPath)
    {
        var authorities = new X509Certificate2Collection();
        try
        {
            authorities.ImportFromPemFile(authorityPath);
        }
        catch (CryptographicException error)
        {
            throw new InvalidDataException($"{authorityPath} is damaged: {error.Message}", error);
        }

        if (authorities.Count == 0)
        {
            throw new InvalidDataException($"{authorityPath} holds no certificate in PEM form.");
        }

        return new ClusterCertificates(LoadWithKey(certificatePath), authorities);
    }

    internal void Configure(TlsOptions options)
    {
        options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (certificate, _, _) => Trusts(certificate);

        // TLS wants a name to ask for, though none is checked.
        options.OnAuthenticateAsClient = (_, client) => client.TargetHost = "tkz";
    }

    private static X509Certificate2 LoadWithKey(string path)
    {
        try
        {
            // Windows cannot use a key for TLS until it has been through this form.
            using var fromPem = X509Certificate2.CreateFromPemFile(path);
            return X509CertificateLoader.LoadPkcs12(fromPem.Export(X509ContentType.Pkcs12), password: null);
        }
        catch (CryptographicException error)
        {
            throw new InvalidDataException($"{path} must hold a certificate and its unencrypted key, in PEM form.", error);
        }
    }

    private bool Trusts(X509Certificate2 certificate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(certificate);
    }
}
