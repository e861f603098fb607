using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace TensorKaczmarz.Cluster;

internal static class Addresses
{
    /// <summary>HOST:PORT, or several with commas between. A name's IPv4 address is preferred.</summary>
    /// <exception cref="ArgumentException">One is not of that form.</exception>
    /// <exception cref="IOException">A host is not known.</exception>
    public static async Task<IPEndPoint[]> ResolveAsync(string addresses, CancellationToken token)
    {
        List<IPEndPoint> endpoints = [];
        foreach (string address in addresses.Split(',', StringSplitOptions.TrimEntries))
        {
            int colon = address.LastIndexOf(':');
            bool hasPort = ushort.TryParse(address.AsSpan(colon + 1), CultureInfo.InvariantCulture, out ushort port) && port > 0;
            if (colon < 1 || !hasPort)
            {
                throw new ArgumentException($"A worker's address is HOST:PORT, such as localhost:7700, not '{address}'.");
            }

            IPAddress host = await ResolveHostAsync(address[..colon].Trim('[', ']'), token).ConfigureAwait(false);
            endpoints.Add(new IPEndPoint(host, port));
        }

        return [.. endpoints];
    }

    public static async Task<IPAddress> ResolveHostAsync(string host, CancellationToken token)
    {
        if (IPAddress.TryParse(host, out IPAddress? literal))
        {
            return literal;
        }

        try
        {
            IPAddress[] found = await Dns.GetHostAddressesAsync(host, token).ConfigureAwait(false);
            return found.MinBy(one => one.AddressFamily != AddressFamily.InterNetwork) ?? throw new SocketException();
        }
        catch (SocketException error)
        {
            throw new IOException($"The host '{host}' is not known.", error);
        }
    }
}
