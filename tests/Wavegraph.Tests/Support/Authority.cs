using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Wavegraph.Tests.Support;

/// <summary>A private certificate authority, and a certificate of its for localhost.</summary>
public sealed class Authority
{
    public Authority(Scratch scratch, string name = "authority")
    {
        using ECDsa own = ECDsa.Create(ECCurve.NamedCurves.nistP256),
            servers = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (from, until) = (DateTimeOffset.UtcNow.AddHours(-1), DateTimeOffset.UtcNow.AddDays(1));
        var request = new CertificateRequest($"CN={name}", own, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var root = request.CreateSelfSigned(from, until);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("localhost");
        request = new("CN=localhost", servers, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(names.Build());
        using var server = request.Create(root, from, until, [1]);
        File = scratch.Write($"{name}.pem", root.ExportCertificatePem());
        BrokerSettings =
            $"certfile {scratch.Write($"{name}-server.pem", server.ExportCertificatePem())}\n"
            + $"keyfile {scratch.Write($"{name}-server.key", servers.ExportPkcs8PrivateKeyPem())}";
    }

    public string File { get; }

    public string BrokerSettings { get; }
}
